text = """the quick brown fox jumps over the lazy dog.
The dog sleeps, and the fox runs away."""

counts = {}
for word in text.lower().split():
    word = word.strip(".,")
    if word in counts:
        counts[word] += 1
    else:
        counts[word] = 1

top = sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
for i, (word, n) in enumerate(top[:5], start=1):
    print(str(i) + ". " + word + ": " + "*" * n)
print(len(set(counts)), "different words")
print([w for w in counts if w == w[::-1] or len(w) > 4])
