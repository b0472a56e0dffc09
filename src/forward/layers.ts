/** The most layers that a model may have. */
export const MAX_LAYERS = 512;

/**
 * Flat layers from the top down, in km, km/s and g/cm3. The last of the first `count` is the half-space, whose
 * thickness is ignored. Vs of 0 is water, and only at the top. A sampler refills one such object at every step.
 */
export interface Layers {
  count: number;
  /** How many of them lie above the Moho, where a model has one. No solver reads it. */
  aboveMoho?: number;
  thickness: Float64Array;
  vp: Float64Array;
  vs: Float64Array;
  density: Float64Array;
  /** 1/Q of P and S waves; 0 for no attenuation. */
  lossP: Float64Array;
  lossS: Float64Array;
  /**
   * Transverse isotropy about the vertical, which only an `anisotropic` request reads. `vs` is then Vsv and `vp` is
   * Vph. xi is (Vsh / Vsv)², phi is (Vpv / Vph)², and eta is F / (A - 2L). All are 1 in isotropic rock.
   */
  xi: Float64Array;
  phi: Float64Array;
  eta: Float64Array;
}

export function emptyLayers(capacity: number = MAX_LAYERS): Layers {
  const column = (): Float64Array => new Float64Array(capacity);
  return {
    count: 0,
    thickness: column(),
    vp: column(),
    vs: column(),
    density: column(),
    lossP: column(),
    lossS: column(),
    xi: column().fill(1),
    phi: column().fill(1),
    eta: column().fill(1),
  };
}

/** Rayleigh waves in flat layers do not feel xi. */
export function hasRayleighAnisotropy({ count, phi, eta }: Layers): boolean {
  for (let i = 0; i < count; i++) if (phi[i] !== 1 || eta[i] !== 1) return true;
  return false;
}

export function isAnisotropic(layers: Layers): boolean {
  return hasRayleighAnisotropy(layers) || layers.xi.subarray(0, layers.count).some((xi) => xi !== 1);
}
