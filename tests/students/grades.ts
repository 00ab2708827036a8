interface Student {
  name: string;
  marks: number[];
  nickname?: string;
}

const students: Student[] = [
  { name: "Alice", marks: [88, 92, 79], nickname: "Al" },
  { name: "Bob", marks: [55, 61, 70] },
  { name: "Chen", marks: [95, 99, 91] },
];

function average(marks: number[]): number {
  return marks.reduce((sum, m) => sum + m, 0) / marks.length;
}

students.forEach((s, i) => {
  console.log(`${i + 1}. ${(s.nickname ?? s.name).padEnd(6)} ${average(s.marks).toFixed(1)}`);
});
const passed = students.filter((s) => average(s.marks) >= 65).map((s) => s.name);
console.log("Passed: " + passed.join(", "));
console.log("Highest mark:", Math.max(...students.map((s) => Math.max(...s.marks))));
console.log(students.find((s) => s.name === "Bob"));
