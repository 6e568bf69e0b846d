/** Applies the builder's changes to the open scenario. */
import { type Building, editsFor, FEATURES, tidily } from '../editing/building.ts';
import { withValues } from '../editing/edit.ts';
import { expectOutline } from '../editing/outline.ts';
import { INTERVENTIONS } from '../editing/templates.ts';
import { addIntervention } from '../controls/add-intervention.ts';
import { complain } from '../state/notice.ts';
import { revise } from '../state/revise.ts';
import { change, work } from '../state/work.ts';

/** Says whether it could be done. */
export function add(build: Building): boolean {
  try {
    change(...editsFor(expectOutline(work.value.text), build));
    return true;
  } catch (error) {
    complain(error);
    return false;
  }
}

/** Whatever else in the scenario needed what is removed goes too. */
export function remove(build: Building): void {
  void revise((outline) => editsFor(outline, tidily(build)));
}

export function switchOn(feature: keyof typeof FEATURES): void {
  if (feature !== 'vaccination') return void add(FEATURES[feature].add);
  try {
    const { text } = work.value;
    addIntervention(
      INTERVENTIONS.move,
      withValues(text, editsFor(expectOutline(text), FEATURES[feature].add)),
    );
  } catch (error) {
    complain(error);
  }
}
