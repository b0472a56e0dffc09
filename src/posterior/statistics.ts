export const STATISTICS = ["mean", "sd", "median", "lower", "upper"] as const;
export type Statistic = typeof STATISTICS[number];

/** What an interval holds. */
export type Uncertainty = "posterior+interpolation" | "posterior" | "interpolation" | "none";
