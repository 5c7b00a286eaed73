package tlacover.tree;

import java.util.List;
import java.util.StringJoiner;

/** A JSON object, built member by member. */
final class Json {
  private final StringJoiner members = new StringJoiner(",", "{", "}");

  Json raw(String name, String json) {
    members.add('"' + name + "\":" + json);
    return this;
  }

  Json text(String name, String text) {
    return raw(name, quote(text));
  }

  Json number(String name, long number) {
    return number == 0 ? this : raw(name, Long.toString(number));
  }

  Json flag(String name, boolean isSet) {
    return isSet ? raw(name, "true") : this;
  }

  /** The elements must print as JSON. */
  Json list(String name, List<?> elements) {
    StringJoiner array = new StringJoiner(",", "[", "]");
    elements.forEach(element -> array.add(element.toString()));
    return elements.isEmpty() ? this : raw(name, array.toString());
  }

  static String quote(String text) {
    StringBuilder json = new StringBuilder("\"");
    for (char c : text.toCharArray()) {
      if (c < ' ' || c > '~' || c == '"' || c == '\\') {
        json.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
      } else {
        json.append(c);
      }
    }
    return json.append('"').toString();
  }

  @Override
  public String toString() {
    return members.toString();
  }
}
