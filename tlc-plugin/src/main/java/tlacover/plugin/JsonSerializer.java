package tlacover.plugin;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import tlc2.value.impl.BoolValue;
import tlc2.value.impl.FcnRcdValue;
import tlc2.value.impl.IntValue;
import tlc2.value.impl.ModelValue;
import tlc2.value.impl.SetEnumValue;
import tlc2.value.impl.StringValue;
import tlc2.value.impl.TupleValue;
import tlc2.value.impl.Value;
import tlc2.value.impl.ValueVec;

/**
 * Writes values in the Informal Trace Format (ITF). Equal values give equal text, however TLC holds
 * them. ITF has no model values, so they become strings.
 */
final class JsonSerializer {
  private JsonSerializer() {}

  static String value(Value value) {
    if (value instanceof BoolValue) {
      return Boolean.toString(((BoolValue) value).val);
    }
    if (value instanceof IntValue) {
      return object(Map.of("#bigint", string(Integer.toString(((IntValue) value).val))));
    }
    if (value instanceof StringValue) {
      return string(((StringValue) value).val.toString());
    }
    if (value instanceof ModelValue) {
      return string(value.toString());
    }
    return ValueEncoder.isSet(value) ? set(value) : function((FcnRcdValue) value.toFcnRcd());
  }

  /** Writes a value or, if it is infinite or huge, its TLA+ text. */
  static String valueOrText(Value value) {
    try {
      return ValueEncoder.isListable(value) ? value(value) : unserializable(value);
    } catch (RuntimeException e) {
      return unserializable(value);
    }
  }

  private static String unserializable(Value value) {
    return object(Map.of("#unserializable", string(value.toString())));
  }

  static String string(String text) {
    StringBuilder json = new StringBuilder("\"");
    for (char c : text.toCharArray()) {
      if (c == '"' || c == '\\') {
        json.append('\\').append(c);
      } else if (c < ' ') {
        json.append(String.format("\\u%04x", (int) c));
      } else {
        json.append(c);
      }
    }
    return json.append('"').toString();
  }

  static String array(List<String> elements) {
    return "[" + String.join(",", elements) + "]";
  }

  /** Writes members, whose values are JSON already, in the map's order. */
  static String object(Map<String, String> members) {
    List<String> parts = new ArrayList<>();
    members.forEach((name, json) -> parts.add(string(name) + ":" + json));
    return "{" + String.join(",", parts) + "}";
  }

  private static String set(Value set) {
    if (!set.isFinite()) {
      return unserializable(set);
    }
    ValueVec members = ((SetEnumValue) set.toSetEnum().normalize()).elems;
    List<String> elements = new ArrayList<>();
    for (int i = 0; i < members.size(); i++) {
      elements.add(value(members.elementAt(i)));
    }
    Collections.sort(elements);
    return object(Map.of("#set", array(elements)));
  }

  private static String function(FcnRcdValue function) {
    List<String> elements = new ArrayList<>();
    TupleValue sequence = (TupleValue) function.toTuple();
    if (sequence != null || function.values.length == 0) {
      for (int i = 0; i < function.values.length; i++) {
        elements.add(value(sequence.elems[i]));
      }
      return array(elements);
    }
    Map<String, String> fields = new TreeMap<>();
    for (int i = 0; i < function.values.length; i++) {
      Value key = function.intv == null ? function.domain[i] : IntValue.gen(function.intv.low + i);
      String result = value(function.values[i]);
      elements.add(array(List.of(value(key), result)));
      // ITF keeps names that start with # for itself.
      if (key instanceof StringValue && !((StringValue) key).val.toString().startsWith("#")) {
        fields.put(((StringValue) key).val.toString(), result);
      }
    }
    Collections.sort(elements);
    return object(fields.size() == elements.size() ? fields : Map.of("#map", array(elements)));
  }
}
