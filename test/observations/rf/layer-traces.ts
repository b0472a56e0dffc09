/** Synthetic receiver functions of one layer over a mantle, from the forward solver, with noise. */
import { emptyLayers } from "../../../src/forward/layers.ts";
import { createReceiverFunctionSolver } from "../../../src/forward/receiver-function.ts";
import { noise, trace } from "./synthetic.ts";

export function layerTraces(moho, vpvs, count, sd, key = "", sharedSd = 0) {
  const shared = noise(`${key} shared`, sharedSd);
  const layers = { ...emptyLayers(2), count: 2 };
  layers.thickness[0] = moho;
  layers.vp.set([6.3, 8]);
  layers.vs.set([6.3 / vpvs, 4.5]);
  layers.density.set([2.8, 3.3]);
  return Array.from({ length: count }, (_, i) => {
    const grid = { rayParameter: 0.04 + 0.04 * i / count, gaussian: 2.5, start: -5, step: 0.1 };
    const solver = createReceiverFunctionSolver({ ...grid, count: 550 }), error = noise(`${key} ${i}`, sd);
    solver.solve(layers);
    const shape = (time) => solver.radial[Math.round((time + 5) * 10)] + error(time) + shared(time);
    return trace(shape, { ...grid, length: 550, name: `${i}`, backAzimuth: i * 137 % 360 });
  });
}
