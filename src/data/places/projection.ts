/** What a raster's coordinate reference system means for areas. Its libraries are large: import it on demand. */
import { toProj4 } from 'geotiff-geokeys-to-proj4';
import proj4 from 'proj4';
import { refuseFile } from '../text.ts';
import type { CoordinateSystem } from './band.ts';

export interface Projection {
  readonly kind: 'projected';
  readonly metresPerUnit: number;
  /** Area on the ground over area on the map, or NaN off the globe. Absent if the projection keeps areas. */
  readonly arealScale?: (x: number, y: number) => number;
}

type System = Projection | { readonly kind: 'geographic'; readonly degreesPerUnit: number };

type Proj = InstanceType<typeof proj4.Proj>;

const USER_DEFINED = 32767;
const [PROJECTED, GEOGRAPHIC] = [1, 2];
/** Codes that Web Mercator had before EPSG:3857. A GeoTIFF holds their last 16 bits. */
const WEB_MERCATOR = [3785, 900913, 102100, 102113].map((code) => code % 2 ** 16);
/** The metres in a unit, for the systems in yards that the library's table has wrong. */
const YARDS = new Map([
  [5472, 0.9143917962],
  ...[24370, 24371, 24372, 24373, 24374, 24382].map((code) => [code, 0.9143985307] as const),
]);
/** Values of ProjCoordTransGeoKey. */
const [POLAR_STEREOGRAPHIC, OBLIQUE_MERCATOR] = [15, [3, 4, 5, 6, 9815]];
/** Projections that keep areas, and those that serve only for local grids. */
const TRUE_TO_SCALE =
  /^LOCAL_CS|\+proj=(aea|laea|cea|sinu|moll|eqearth|bonne)\b|(PROJECTION|METHOD)\["[^"]*(albers|equal.(area|earth)|sinusoidal|mollweide|homolosine|eckert.(iv|vi)\b|behrmann|hammer|bonne|hotine|rectified.skew)/i;
const RADIANS = Math.PI / 180;
/** WGS 84. Other ellipsoids give the same areas to within 0.03%. */
const [EQUATORIAL_RADIUS, ECCENTRICITY_SQUARED] = [6_378_137, 0.00669437999014];
const STEP_METRES = 500;

/** Undefined if nothing is declared. Refuses a system that is declared and not known. */
export function resolveSystem(declared: CoordinateSystem, file: string): System | undefined {
  try {
    return 'wkt' in declared ? fromWkt(declared.wkt) : fromGeoKeys(declared.geoKeys);
  } catch {
    const code = 'geoKeys' in declared ? Number(declared.geoKeys.ProjectedCSTypeGeoKey) : NaN;
    refuseFile(
      file,
      `its projection${code < USER_DEFINED ? `, EPSG:${code},` : ''} is not known, and densities need the area of each cell`,
      'Export the map again, in degrees or in an equal-area projection, or with counts.',
    );
  }
}

function fromWkt(text: string): System | undefined {
  const wkt = text.trim();
  // ArcInfo's older format is a list of keys and values.
  if (/^Projection\s+GEOGRAPHIC/i.test(wkt)) return { kind: 'geographic', degreesPerUnit: 1 };
  if (/^Projection\s/i.test(wkt)) return undefined;
  const unit = Number([...wkt.matchAll(/UNIT\["[^"]*",\s*([\d.e+-]+)/gi)].at(-1)?.[1]);
  if (!(unit > 0)) throw new Error('no unit');
  if (/^GEO[GD]C/i.test(wkt)) return { kind: 'geographic', degreesPerUnit: rounded(unit / RADIANS) };
  if (TRUE_TO_SCALE.test(wkt)) return { kind: 'projected', metresPerUnit: unit };
  return projectionOf(parsed(wkt, /PROJECTION\["Stereographic_(North|South)_Pole/i.test(wkt)), unit);
}

function fromGeoKeys(keys: Readonly<Record<string, unknown>>): System | undefined {
  const { GTModelTypeGeoKey: model, GeographicTypeGeoKey: base, ProjCoordTransGeoKey: method } = keys;
  const written = Number(keys.ProjectedCSTypeGeoKey);
  const code = WEB_MERCATOR.includes(written) ? 3857 : written;
  const hasCode = code > 0 && code !== USER_DEFINED && model !== GEOGRAPHIC;
  // For a projection that the keys cannot describe, such as Mollweide, ArcGIS and GDAL cite its text.
  const cited = /ESRI PE String = (PROJCS.*\])/s.exec(Object.values(keys).join('\n'))?.[1];
  if (cited && !hasCode) return fromWkt(cited);
  if (model === GEOGRAPHIC || (model !== PROJECTED && base !== undefined && !hasCode && !method)) {
    const { x } = toProj4({ ...keys, ProjectedCSTypeGeoKey: undefined }).conversionParameters;
    return { kind: 'geographic', degreesPerUnit: rounded(x) };
  }
  const declaredUnit = linearUnitIn(keys);
  // A local grid has a unit and no projection.
  if (
    !hasCode &&
    ((method ?? keys.ProjectionGeoKey) === undefined || OBLIQUE_MERCATOR.includes(Number(method)))
  )
    return declaredUnit === undefined ? undefined : { kind: 'projected', metresPerUnit: declaredUnit };
  // The library would let the geographic system that a projection is based on replace it.
  const { proj4: definition, isGCS } = toProj4({
    ...keys,
    ProjectedCSTypeGeoKey: hasCode ? code : undefined,
    GeographicTypeGeoKey: undefined,
  });
  if (isGCS) throw new Error('unknown code or method');
  const metresPerUnit =
    declaredUnit ?? YARDS.get(code) ?? Number(/\+to_meter=(\S+)/.exec(definition)?.[1] ?? 1);
  if (TRUE_TO_SCALE.test(definition)) return { kind: 'projected', metresPerUnit };
  return projectionOf(parsed(definition, !hasCode && method === POLAR_STEREOGRAPHIC), metresPerUnit);
}

function linearUnitIn({
  ProjLinearUnitsGeoKey,
  ProjLinearUnitSizeGeoKey,
}: Readonly<Record<string, unknown>>): number | undefined {
  if (ProjLinearUnitsGeoKey === undefined) return undefined;
  const keys = { ProjectedCSTypeGeoKey: 3857, ProjLinearUnitsGeoKey, ProjLinearUnitSizeGeoKey };
  const { conversionParameters, errors } = toProj4(keys as Parameters<typeof toProj4>[0]);
  if (Object.keys(errors).length > 0) throw new Error('unknown unit');
  return conversionParameters.x;
}

function rounded(value: number): number {
  return Number(value.toPrecision(9));
}

/** GeoTIFF and ESRI give the latitude of true scale as a standard parallel or an origin, where proj4 ignores it. */
function parsed(definition: string, isPolar: boolean): Proj {
  const projection = new proj4.Proj(definition);
  const { lat0 = 0, lat1, k0 = 1, x0 = 0, y0 = 0 } = projection as unknown as Partial<Record<string, number>>;
  const cylinder = ['merc', 'eqc'].find((name) => projection.names.includes(name));
  const remade = (method: string, trueAt: number): Proj =>
    new proj4.Proj(
      `${method} +lat_ts=${rounded(trueAt / RADIANS)} +k_0=${k0} +x_0=${x0} +y_0=${y0} +ellps=WGS84`,
    );
  if (isPolar) return remade(`+proj=stere +lat_0=${90 * Math.sign(lat0)}`, lat0);
  return cylinder && lat1 ? remade(`+proj=${cylinder}`, lat1) : projection;
}

function projectionOf(projection: Proj, metresPerUnit: number): Projection {
  /** A point of the map, in metres from the centre of the Earth. */
  const positionOf = (x: number, y: number): number[] => {
    const point = projection.inverse({ x, y }) as { x: number; y: number } | null;
    const [longitude, latitude] = [point?.x ?? NaN, point?.y ?? NaN];
    const radius = EQUATORIAL_RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(latitude) ** 2);
    const fromAxis = radius * Math.cos(latitude);
    const height = radius * (1 - ECCENTRICITY_SQUARED) * Math.sin(latitude);
    return [fromAxis * Math.cos(longitude), fromAxis * Math.sin(longitude), height];
  };
  const arealScale = (x: number, y: number): number => {
    const [east, north] = [x * metresPerUnit, y * metresPerUnit];
    const span = (dx: number, dy: number): number[] => {
      const [from, to] = [positionOf(east - dx, north - dy), positionOf(east + dx, north + dy)];
      return to.map((value, axis) => (value - from[axis]) / (2 * STEP_METRES));
    };
    try {
      const [a, b] = [span(STEP_METRES, 0), span(0, STEP_METRES)];
      return Math.hypot(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
    } catch {
      return NaN;
    }
  };
  return { kind: 'projected', metresPerUnit, arealScale };
}
