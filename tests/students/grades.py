# Average, best and letter grades of a class
students = {"Alice": [88, 92, 79], "Bob": [55, 61, 70], "Chen": [95, 99, 91], "Dana": [72, 68, 80]}


def average(marks):
    return sum(marks) / len(marks)


def letter(avg):
    if avg >= 90:
        return "A"
    elif avg >= 80:
        return "B"
    elif avg >= 70:
        return "C"
    else:
        return "F"


for name, marks in students.items():
    avg = average(marks)
    print(f"{name:<8} {avg:6.2f} {letter(avg)}")

best = max(students, key=lambda n: average(students[n]))
print("Best student:", best)
print("Class average:", round(average([average(m) for m in students.values()]), 1))
