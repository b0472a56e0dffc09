/** The netCDF layout of GMT 3, which later versions call `cf`: the ranges of x and y, and one long row of z. */
import { range } from "d3-array";
import { axisField, type Dataset, numbersOf, type Reading, textOf } from "./dataset.ts";

/** As x, y and z(y, x). Undefined for any other layout. */
export function fromOldGmt({ attributes, fields }: Dataset, reading: Reading): Dataset | undefined {
  const [x, y, zRange, size, z] = ["x_range", "y_range", "z_range", "dimension", "z"]
    .map((name) => fields.find((field) => field.name === name));
  if (!x || !y || !size || z?.shape.length !== 1) return undefined;
  const [columns = 0, rows = 0] = size.read();
  if (!(columns > 0) || columns * rows !== z.shape[0]) {
    reading.refuse(`it has ${z.shape[0]} values for ${columns} by ${rows} nodes`);
  }
  // With pixel registration the ranges are the outer edges of the cells.
  const inset = (numbersOf(z, "node_offset")[0] ?? numbersOf({ attributes }, "node_offset")[0]) === 1
    ? 0.5
    : 0;
  const nodes = ([from = NaN, to = NaN]: Iterable<number>, count: number): number[] =>
    range(count).map((i) => from + (to - from) * (i + inset) / (count - 1 + 2 * inset));
  const label = zRange ? textOf(zRange, "units").replace(/^(z|user_z_unit)$/, "") : "";
  const unit = /[[(](.+)[\])]/.exec(label)?.[1] ?? label;
  return {
    attributes,
    fields: [axisField("x", nodes(x.read(), columns)), axisField("y", nodes(y.read(), rows).reverse()), {
      ...z,
      dimensions: ["y", "x"],
      shape: [rows, columns],
      parts: undefined,
      attributes: new Map([["long_name", label], ["units", unit], ...z.attributes]),
    }],
    isNameless: true,
  };
}
