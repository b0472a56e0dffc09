/** The rocks that `composition` mixes unless it is given others. */
import type { EndMembers } from "./felsic-fraction.ts";

/**
 * The mean and sample standard deviation of Vs, in km/s at room temperature, of the Dabie samples with 63 to 80%
 * SiO2, and of those with 45 to 52% and a density under 3.2 g/cm3, which leaves out the eclogites.
 */
export const DABIE: { members: EndMembers; referencePressure: number; caveat: string } = {
  members: { felsic: [3.66, 0.06], mafic: [3.83, 0.14] },
  referencePressure: 600,
  caveat:
    "The end members are small regional samples, not global averages: 6 felsic and 7 mafic rocks from " +
    "Dabie, China (attributed to Kern et al. 1999; tables by G. Pease). Their speeds overlap.",
};
