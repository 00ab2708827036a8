def caesar(message, shift=3):
    result = ""
    for ch in message:
        if ch.isalpha():
            base = ord("A") if ch.isupper() else ord("a")
            result += chr((ord(ch) - base + shift) % 26 + base)
        else:
            result += ch
    return result


def is_palindrome(s):
    letters = [c.lower() for c in s if c.isalnum()]
    return letters == list(reversed(letters))


secret = caesar("Hello, World!")
print(secret)
print(caesar(secret, shift=-3))
for phrase in ("A man, a plan, a canal: Panama", "python"):
    print(repr(phrase), "is" if is_palindrome(phrase) else "is not", "a palindrome")
vowels = {v: secret.lower().count(v) for v in "aeiou"}
print(vowels)
for i in range(1, 16):
    print("FizzBuzz" if i % 15 == 0 else "Fizz" if i % 3 == 0 else "Buzz" if i % 5 == 0 else i, end=" ")
print()
