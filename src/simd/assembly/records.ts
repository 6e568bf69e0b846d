/** The bytes at which the fields of a proposal and a segment lie. engine/network/proposals.ts says what they are. */
export const PROPOSAL_BYTES: usize = 32;
export const SEGMENT = 0;
export const PLACE = 4;
export const MEMBER = 8;
export const PARTNER = 12;
export const WANTED = 16;
export const SLOT = 20;
export const TIME = 24;

export const SEGMENT_SHIFT = 7;
export const START = 0;
export const END = 8;
export const SCALE = 16;
export const BOUND = 24;
export const FIRST_PLACE = 32;
export const SEGMENT_WANTED = 36;
export const USES_EDGE = 40;
export const LIST = 48;
export const ROLE = 52;
export const PLAIN_TRANSITION = 64;
