function bubbleSort(input: number[]): number[] {
  const a = [...input];
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < a.length - 1 - i; j++) {
      if (a[j] > a[j + 1]) [a[j], a[j + 1]] = [a[j + 1], a[j]];
    }
  }
  return a;
}

function quickSort(a: number[]): number[] {
  if (a.length <= 1) return a;
  const [pivot, ...rest] = a;
  return [...quickSort(rest.filter((x) => x < pivot)), pivot, ...quickSort(rest.filter((x) => x >= pivot))];
}

function binarySearch<T>(items: T[], target: T): number {
  let low = 0, high = items.length - 1;
  while (low <= high) {
    const mid = Math.floor((low + high) / 2);
    if (items[mid] === target) return mid;
    if (items[mid] < target) low = mid + 1;
    else high = mid - 1;
  }
  return -1;
}

const data = [38, 27, 43, 3, 9, 82, 10];
console.log(bubbleSort(data));
console.log(JSON.stringify(quickSort(data)) === JSON.stringify(bubbleSort(data)));
console.log(binarySearch(quickSort(data), 43), binarySearch(["a", "c"], "b"));
console.log(data.slice().sort());
