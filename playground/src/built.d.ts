// What scripts/build.js puts in.

declare const BUILT: {
  downloads: Record<"worker" | "wasm" | "library" | "packages", { url: string; size: number }>;
  /** The address of the explorer's page. */
  explorer: string;
  languages: { name: string; title: string; extensions: string[] }[];
  examples: ({ title: string; language: string } & Partial<import("./address").State>)[];
};
