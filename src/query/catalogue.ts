/** The names that a model answers to. */
import { InputError } from "../errors.ts";
import { DERIVED } from "../posterior/derived.ts";
import { parseMohoPick } from "../posterior/moho-pick.ts";
import type { Picker } from "../posterior/quantity.ts";
import { canonicalName } from "../posterior/variables.ts";
import type { Manifest } from "./model-source.ts";

/** Without a shear speed, these are what a model of several quantities is about. */
const PREFERRED = ["moho", "residual", "difference", "phase_velocity"];

export class Catalogue {
  /** Those that take a depth. */
  readonly variables: string[];
  readonly surfaces: string[];
  /** The profile that derived maps and picks are computed from. */
  readonly shear?: string;
  readonly picker?: Picker;

  /** A pick that is asked for overrides the source's Moho; the model's own rule only stands in for a missing one. */
  constructor(private readonly manifest: Manifest, pick?: string) {
    const { plan: { layers }, units, settings } = manifest;
    const names = Object.keys(layers);
    this.variables = names.filter((name) => layers[name]!.depths);
    this.surfaces = names.filter((name) => !layers[name]!.depths);
    this.shear = ["vs", "vsv", "vsh"].find((name) => this.variables.includes(name) && units[name] === "km/s");
    if (pick !== undefined && !this.shear) {
      throw new InputError("a Moho is picked from shear speed in km/s, which this model lacks", {
        parameter: "pick",
      });
    }
    const rule = pick ?? (this.surfaces.includes("moho") ? undefined : settings.pick);
    if (rule !== undefined && this.shear) this.picker = { pick: parseMohoPick(rule), variable: this.shear };
  }

  /** Given or picked. */
  get allSurfaces(): string[] {
    return this.picker && !this.surfaces.includes("moho") ? ["moho", ...this.surfaces] : this.surfaces;
  }

  /** Derived maps that can be asked for, and the names that would need a pick. */
  derived(): { ready: string[]; withPick: string[] } {
    const names = this.shear ? [...DERIVED.keys()].filter((name) => !this.isStored(name)) : [];
    if (!this.shear || this.allSurfaces.includes("moho")) return { ready: names, withPick: [] };
    return {
      ready: names.filter((name) => !DERIVED.get(name)!.needsMoho),
      withPick: ["moho", ...names.filter((name) => DERIVED.get(name)!.needsMoho)],
    };
  }

  isStored(name: string): boolean {
    return Object.hasOwn(this.manifest.plan.layers, name);
  }

  unit(name: string): string {
    if (this.isStored(name)) return this.manifest.units[name] ?? "";
    return name === "moho" || DERIVED.get(name)!.isDepth ? "km" : "km/s";
  }

  get defaultName(): string | undefined {
    if (this.variables.includes("vs")) return "vs";
    const names = this.variables.length > 0 ? this.variables : this.surfaces;
    return names.length === 1 ? names[0] : this.shear ?? names.find((name) => PREFERRED.includes(name));
  }

  /** The model's own spelling of the variable that a query asks for. */
  find(asked: string | undefined): string {
    const name = asked === undefined ? this.defaultName : canonicalName(asked);
    if (name !== undefined && this.isStored(name)) return name;
    if (name === this.manifest.shearGivenAs && name && this.isStored("vs")) return "vs";
    const { ready, withPick } = this.derived();
    const names = [...this.variables, ...this.allSurfaces, ...ready];
    if (name !== undefined && names.includes(name)) return name;
    if (name !== undefined && withPick.includes(name)) throw needsPick(name, "variable");
    if (name === "sediment" && ready.includes("z2.5")) {
      throw new InputError(
        "this model's source gives no sediment thickness. The depths to Vs 1.0 and 2.5 km/s stand in for it: ask for z1.0 or z2.5",
        { parameter: "variable" },
      );
    }
    const fault = asked === undefined
      ? "this model has several variables, so name one"
      : `this model has no variable ${JSON.stringify(asked)}. It has`;
    throw new InputError(`${fault}: ${names.join(", ")}`, { parameter: "variable" });
  }
}

export function needsPick(what: string, parameter: string): InputError {
  return new InputError(
    `${what} needs a Moho, which this model's source does not give. ` +
      "Ask for one picked from Vs: set pick to vs:4.2 or gradient",
    { parameter },
  );
}
