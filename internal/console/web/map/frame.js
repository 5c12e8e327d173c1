// @ts-check
// Lays the site's metres on the map as one flat sheet, which is true to tiles within a metre or two over 2 km.

const mercator = L.Projection.SphericalMercator;
const equatorRadiusM = 6378137;
const eccentricity2 = 6.69437999014e-3;

export class Frame {
  /** @param {Site} site */
  constructor({ lat, lon }) {
    const rad = (lat * Math.PI) / 180;
    const squash = 1 - eccentricity2 * Math.sin(rad) ** 2;
    this.origin = mercator.project(L.latLng(lat, lon));
    this.eastScale = Math.sqrt(squash) / Math.cos(rad);
    this.northScale = (this.eastScale * squash) / (1 - eccentricity2);
  }

  /** @param {Point} point */
  toLatLng([eastM, northM]) {
    return mercator.unproject(this.origin.add([eastM * this.eastScale, northM * this.northScale]));
  }

  /** @param {L.LatLng} at @returns {Point} */
  toLocal(at) {
    const { x, y } = mercator.project(at).subtract(this.origin);
    return [x / this.eastScale, y / this.northScale, 0];
  }

  /** @param {L.Map} map */
  pxPerM(map) {
    return (this.eastScale * 256 * 2 ** map.getZoom()) / (2 * Math.PI * equatorRadiusM);
  }

  /** @param {L.Map} map @param {CanvasRenderingContext2D} pen @returns {Surface} */
  surface(map, pen) {
    const site = map.project(this.toLatLng([0, 0, 0]));
    const corner = map.containerPointToLayerPoint([0, 0]).add(map.getPixelOrigin());
    const east = this.pxPerM(map);
    const north = (east * this.northScale) / this.eastScale;
    const { x: width, y: height } = map.getSize();
    return { pen, width, height, pxPerM: east, x: (m) => site.x - corner.x + m * east, y: (m) => site.y - corner.y - m * north };
  }
}

/** @param {Surface} surface @param {Point[]} points @param {Path2D} [path] to add to */
export function polyline({ x, y }, points, path = new Path2D()) {
  points.forEach(([eastM, northM], i) => (i ? path.lineTo(x(eastM), y(northM)) : path.moveTo(x(eastM), y(northM))));
  return path;
}

/** An area's corners, or enough points on its circle. @param {Area} area @returns {Point[]} */
export function outline({ ring, center = [0, 0, 0], radius_m = 0 }) {
  return ring ?? Array.from({ length: 360 }, (_, degree) => {
    const rad = (degree * Math.PI) / 180;
    return [center[0] + radius_m * Math.sin(rad), center[1] + radius_m * Math.cos(rad), 0];
  });
}

/** Latitude and longitude to second order in the distance, which is as the station has them to 0.1 m within 5 km.
 * @param {Site} site @param {Point} point */
export function toGlobal({ lat, lon }, [eastM, northM]) {
  const siteRad = (lat * Math.PI) / 180;
  const squash = 1 - eccentricity2 * Math.sin(siteRad) ** 2;
  const primeM = equatorRadiusM / Math.sqrt(squash);
  const meridianM = (primeM * (1 - eccentricity2)) / squash;
  const latRad = siteRad + (northM - (eastM ** 2 * Math.tan(siteRad)) / (2 * primeM)) / meridianM;
  const lonDeg = lon + ((eastM / (primeM * Math.cos(latRad))) * 180) / Math.PI;
  return [(latRad * 180) / Math.PI, L.Util.wrapNum(lonDeg, [-180, 180], true)];
}
