import math


def is_prime(n):
    if n < 2:
        return False
    for d in range(2, int(math.sqrt(n)) + 1):
        if n % d == 0:
            return False
    return True


def sieve(limit):
    flags = [True] * (limit + 1)
    flags[0] = flags[1] = False
    for i in range(2, limit + 1):
        if flags[i]:
            for j in range(i * i, limit + 1, i):
                flags[j] = False
    return [i for i, flag in enumerate(flags) if flag]


def main():
    primes = sieve(60)
    print(primes)
    print(all(is_prime(p) for p in primes))
    twins = [(p, q) for p, q in zip(primes, primes[1:]) if q - p == 2]
    print("Twin primes:", twins)
    print("2^10 - 1 =", 2 ** 10 - 1, "prime?", is_prime(2 ** 10 - 1))


if __name__ == "__main__":
    main()
