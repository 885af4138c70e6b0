"""Has HiGHS open each FILE and save it again as FILE.ENDING. Usage: highs_files.py ENDING FILE..."""

import sys

import highspy


def main() -> None:
    ending, *paths = sys.argv[1:]
    for path in paths:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        statuses = [highs.readModel(path), highs.writeModel(f"{path}.{ending}")]
        if highspy.HighsStatus.kError in statuses:
            sys.exit(f"HiGHS could not convert {path}")


if __name__ == "__main__":
    main()
