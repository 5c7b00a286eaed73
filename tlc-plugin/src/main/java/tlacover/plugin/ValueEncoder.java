package tlacover.plugin;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import tlc2.value.impl.BoolValue;
import tlc2.value.impl.FcnLambdaValue;
import tlc2.value.impl.FcnRcdValue;
import tlc2.value.impl.IntValue;
import tlc2.value.impl.ModelValue;
import tlc2.value.impl.RecordValue;
import tlc2.value.impl.SetEnumValue;
import tlc2.value.impl.StringValue;
import tlc2.value.impl.TupleValue;
import tlc2.value.impl.Value;
import tlc2.value.impl.ValueVec;
import util.UniqueString;

/** Writes values as stream.proto describes. The command puts them in canonical form. */
final class ValueEncoder {
  static final int BOOLEAN = 0;
  static final int INTEGER = 1;
  static final int STRING = 2;
  static final int MODEL_VALUE = 3;
  static final int SET = 4;
  static final int SEQUENCE = 5;
  static final int FUNCTION = 6;
  private static final int INTERVAL_FUNCTION = 7;

  /** The most elements of a set that is listed only for a label or a constant. */
  private static final int MAX_LISTED = 100_000;

  /** Index + 1 of each string that was sent, by TLC's number for it. */
  private int[] indexByToken = new int[256];
  private int stringCount;
  private List<String> newStrings = new ArrayList<>();

  /** Returns the strings that were first used since the last call. */
  List<String> takeStrings() {
    List<String> taken = newStrings;
    newStrings = new ArrayList<>();
    return taken;
  }

  /** Writes a sequence of values that TLC has not had to enumerate, such as arguments. */
  void writeParameters(List<Value> values, Varints out) {
    head(SEQUENCE, values.size(), out);
    values.forEach(value -> writeOrDescribe(value, out));
  }

  /** Writes a value or, if it is infinite or huge, its TLA+ text as a string. */
  void writeOrDescribe(Value value, Varints out) {
    int start = out.size();
    try {
      if (isListable(value)) {
        write(value, out);
        return;
      }
    } catch (RuntimeException e) {
      out.truncate(start);
    }
    write(new StringValue(value.toString()), out);
  }

  /** Throws for some infinite sets, as TLC does when asked for their size. */
  private static boolean isListable(Value value) {
    return value instanceof SetEnumValue || !isSet(value) || value.size() <= MAX_LISTED;
  }

  void write(Value value, Varints out) {
    if (value instanceof IntValue) {
      head(INTEGER, zigzag(((IntValue) value).val), out);
    } else if (value instanceof StringValue) {
      head(STRING, index(((StringValue) value).val), out);
    } else if (value instanceof BoolValue) {
      head(BOOLEAN, ((BoolValue) value).val ? 1 : 0, out);
    } else if (value instanceof ModelValue) {
      head(MODEL_VALUE, index(((ModelValue) value).val), out);
    } else if (value instanceof TupleValue) {
      head(SEQUENCE, ((TupleValue) value).elems.length, out);
      writeAll(((TupleValue) value).elems, out);
    } else if (value instanceof RecordValue) {
      RecordValue record = (RecordValue) value;
      head(FUNCTION, record.names.length, out);
      for (int i = 0; i < record.names.length; i++) {
        head(STRING, index(record.names[i]), out);
        write(record.values[i], out);
      }
    } else if (isSet(value)) {
      ValueVec elements = ((SetEnumValue) value.toSetEnum()).elems;
      head(SET, elements.size(), out);
      for (int i = 0; i < elements.size(); i++) {
        write(elements.elementAt(i), out);
      }
    } else {
      writeFunction((FcnRcdValue) value.toFcnRcd(), out);
    }
  }

  private static boolean isSet(Value value) {
    return !(value instanceof FcnRcdValue || value instanceof FcnLambdaValue
        || value instanceof RecordValue || value instanceof TupleValue
        || value instanceof IntValue || value instanceof StringValue
        || value instanceof BoolValue || value instanceof ModelValue);
  }

  private void writeFunction(FcnRcdValue function, Varints out) {
    if (function.intv != null) {
      head(INTERVAL_FUNCTION, function.values.length, out);
      out.write(zigzag(function.intv.low));
      writeAll(function.values, out);
      return;
    }
    head(FUNCTION, function.values.length, out);
    for (int i = 0; i < function.values.length; i++) {
      write(function.domain[i], out);
      write(function.values[i], out);
    }
  }

  private void writeAll(Value[] values, Varints out) {
    for (Value value : values) {
      write(value, out);
    }
  }

  private int index(UniqueString text) {
    int token = text.getTok();
    if (token >= indexByToken.length) {
      indexByToken = Arrays.copyOf(indexByToken, 2 * token);
    }
    if (indexByToken[token] == 0) {
      newStrings.add(text.toString());
      indexByToken[token] = ++stringCount;
    }
    return indexByToken[token] - 1;
  }

  static void head(int tag, long payload, Varints out) {
    out.write(payload << 3 | tag);
  }

  private static long zigzag(long value) {
    return value << 1 ^ value >> 63;
  }
}
