// Light or dark. The system's setting holds until the reader chooses.

import { tolerantly } from "./address";

const KEY = "cipl-theme";
const { dataset } = document.documentElement;
const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const changed = () => dispatchEvent(new Event("themechange"));

export const currentTheme = () => dataset.theme ?? (prefersDark.matches ? "dark" : "light");

export function setTheme(theme: string) {
  dataset.theme = theme;
  tolerantly(() => localStorage.setItem(KEY, theme));
  changed();
}

const chosen = tolerantly(() => localStorage.getItem(KEY));
if (chosen) dataset.theme = chosen;
prefersDark.addEventListener("change", changed);
