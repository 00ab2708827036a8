abstract class Animal {
  constructor(protected name: string) {}
  abstract sound(): string;
  speak(times?: number): string {
    return this.name + " says " + Array(times ?? 1).fill(this.sound()).join(" ");
  }
}

class Dog extends Animal {
  sound() {
    return "Woof";
  }
  fetch(): string {
    return `${this.name} fetches`;
  }
}

class Cat extends Animal {
  sound() {
    return "Meow";
  }
}

function describe(value: string | number | Animal): string {
  if (typeof value === "string") return value.charAt(0).toUpperCase() + value.slice(1);
  if (typeof value === "number") return value % 2 === 0 ? "even" : "odd";
  return value.speak();
}

function minMax(...numbers: number[]): [number, number] {
  return [Math.min(...numbers), Math.max(...numbers)];
}

const animals: Animal[] = [new Dog("Rex"), new Cat("Tom")];
for (const animal of animals) {
  console.log(animal.speak(2));
  if (animal instanceof Dog) console.log(animal.fetch());
}
console.log(describe("hello"), describe(7), describe(animals[1]));
const [low, high] = minMax(4, -2.5, 9);
console.log(low, high, animals);
console.log("racecar".split("").reverse().join("") === "racecar");
