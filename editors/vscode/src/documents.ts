/** The documents that invar serves. VS Code takes a `.h` file for C++. */
export const DOCUMENTS = [
  ...["c", "rust", "while"].flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
  { language: "cpp", scheme: "file", pattern: "**/*.h" },
];
