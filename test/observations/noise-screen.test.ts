import { expect, test } from "vitest";
import { Random } from "../../src/numerics/random.ts";
import { layoutOf } from "../../src/observations/noise/recipe.ts";
import { screen } from "../../src/observations/noise/screen.ts";

const layout = layoutOf({ recipe: "bensen", band: [5, 150], maxLag: 100 });

test.each([["zeros", 0], ["a line in whole counts", 0.37]])("a gap filled with %s is muted", (_, slope) => {
  const random = new Random(1);
  const samples = Float64Array.from(
    { length: layout.count + 2 * layout.margin },
    () => Math.round(random.uniform(-300, 300)),
  );
  expect(screen(samples, [], layout, 0.1)).toEqual([]);
  for (let i = 0; i < 600; i++) samples[5000 + i] = Math.round(slope * i);
  expect(screen(samples, [], layout, 0.1)).toEqual([[5000, 5600]]);
});
