package tlacover.reach;

/** Tells a slip of the finger from another name. */
final class Spelling {
  /** Shorter names, such as N and M, differ by one letter on purpose. */
  private static final int SHORTEST_SLIP = 4;

  private Spelling() {}

  /** Tells whether names differ only in case, or by one letter added, changed or swapped with the next. */
  static boolean isNear(String first, String second) {
    if (Math.max(first.length(), second.length()) < SHORTEST_SLIP) {
      return false;
    }
    int start = 0;
    while (first.regionMatches(true, start, second, start, 1)) {
      start++;
    }
    int end = 0;
    while (start + end < Math.min(first.length(), second.length())
        && first.regionMatches(true, first.length() - end - 1, second, second.length() - end - 1, 1)) {
      end++;
    }
    String a = first.substring(start, first.length() - end);
    String b = second.substring(start, second.length() - end);
    boolean isNumbered = (a + b).chars().anyMatch(Character::isDigit);
    boolean isSwap = a.length() == 2 && new StringBuilder(a).reverse().toString().equalsIgnoreCase(b);
    return !isNumbered && (a.length() <= 1 && b.length() <= 1 || isSwap);
  }
}
