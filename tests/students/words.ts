const text = "the quick brown fox jumps over the lazy dog the end";
const counts = new Map<string, number>();
for (const word of text.split(" ")) {
  counts.set(word, (counts.get(word) || 0) + 1);
}
const sorted = [...counts.entries()].sort((a, b) => b[1] - a[1] || a[0].localeCompare(b[0]));
for (const [word, n] of sorted.slice(0, 3)) {
  console.log(word + ": " + "*".repeat(n));
}
const letters: Record<string, number> = {};
for (const ch of "hello") {
  letters[ch] = (letters[ch] ?? 0) + 1;
}
console.log(letters, Object.keys(letters).length);
console.log(new Set(text.split(" ")).size, "different words");
