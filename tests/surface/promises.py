"""The committed list, and its comparison with today's facts."""

from pathlib import Path

LIST = Path(__file__).with_name("promised.txt")
REQUIRED = "required"  # the one trait that may be lost and may not be gained


def line(subject, traits):
    return f"{subject}: {'; '.join(traits)}" if traits else subject


def parse(text):
    subject, _, traits = text.partition(": ")
    return subject, traits.split("; ") if traits else []


def listed(path=LIST):
    return path.read_text(encoding="utf-8").splitlines()


def broken(lines, facts):
    """A sentence for each promise that `facts` do not keep."""
    promised, faults = [parse(text) for text in lines], []
    for subject, traits in promised:
        if subject not in facts:
            faults.append(f"{subject} is gone")
        elif lost := [t for t in traits if t not in facts[subject] and t != REQUIRED]:
            now = "; ".join(facts[subject])
            faults.append(f"{subject} has lost '{'; '.join(lost)}', and is now '{now}'")
    subjects = {subject for subject, _ in promised}
    for subject, traits in facts.items():
        owner = subject.rpartition(" ")[0]
        if REQUIRED in traits and subject not in subjects and owner in subjects:
            faults.append(f"{subject} is new and required")
    return sorted(set(faults))


def unlisted(lines, facts):
    return sorted({line(*fact) for fact in facts.items()} - set(lines))


def add(facts, path=LIST):
    """Add the new lines and give them. While a promise is broken, nothing is written."""
    lines = listed(path)
    if faults := broken(lines, facts):
        raise SystemExit("\n".join(["Nothing was added, because:", *faults]))
    new = unlisted(lines, facts)
    path.write_bytes("".join(f"{text}\n" for text in sorted([*lines, *new])).encode())
    return new
