function sieve(limit: number): number[] {
  const isPrime: boolean[] = new Array(limit + 1).fill(true);
  isPrime[0] = isPrime[1] = false;
  for (let i = 2; i <= Math.sqrt(limit); i++) {
    if (isPrime[i]) {
      for (let j = i * i; j <= limit; j += i) isPrime[j] = false;
    }
  }
  const primes: number[] = [];
  isPrime.forEach((flag, n) => {
    if (flag) primes.push(n);
  });
  return primes;
}

const memo: { [n: number]: number } = {};
function fib(n: number): number {
  if (n < 2) return n;
  if (n in memo) return memo[n];
  memo[n] = fib(n - 1) + fib(n - 2);
  return memo[n];
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

console.log(sieve(60));
console.log("fib(80) =", fib(80));
console.log("gcd:", gcd(84, 36), "binary:", (37).toString(2), 37 >> 1, 37 & 1);
