package tlacover.plugin;

import com.google.protobuf.CodedInputStream;
import java.io.IOException;
import java.util.Arrays;
import tlacover.proto.Stream.Values;
import tlc2.value.impl.BoolValue;
import tlc2.value.impl.FcnRcdValue;
import tlc2.value.impl.IntValue;
import tlc2.value.impl.ModelValue;
import tlc2.value.impl.RecordValue;
import tlc2.value.impl.SetEnumValue;
import tlc2.value.impl.StringValue;
import tlc2.value.impl.TupleValue;
import tlc2.value.impl.Value;
import util.UniqueString;

/** Reads values as stream.proto describes. The command sends no function on an interval as such. */
final class ValueDecoder {
  private final UniqueString[] strings;
  private final CodedInputStream in;

  ValueDecoder(Values values) {
    strings = values.getStringsList().stream().map(UniqueString::uniqueStringOf).toArray(UniqueString[]::new);
    in = values.getData().newCodedInput();
  }

  Value read() throws IOException {
    long head = in.readRawVarint64();
    int payload = (int) (head >>> 3);
    switch ((int) head & 7) {
      case ValueEncoder.BOOLEAN:
        return payload == 0 ? BoolValue.ValFalse : BoolValue.ValTrue;
      case ValueEncoder.INTEGER:
        return IntValue.gen(CodedInputStream.decodeZigZag32(payload));
      case ValueEncoder.STRING:
        return new StringValue(strings[payload]);
      case ValueEncoder.MODEL_VALUE:
        return ModelValue.make(strings[payload].toString());
      case ValueEncoder.SET:
        return new SetEnumValue(readAll(payload), false);
      case ValueEncoder.SEQUENCE:
        return new TupleValue(readAll(payload));
      default:
        return readFunction(payload);
    }
  }

  private Value[] readAll(int count) throws IOException {
    Value[] values = new Value[count];
    for (int i = 0; i < count; i++) {
      values[i] = read();
    }
    return values;
  }

  private Value readFunction(int size) throws IOException {
    Value[] keys = new Value[size];
    Value[] values = new Value[size];
    for (int i = 0; i < size; i++) {
      keys[i] = read();
      values[i] = read();
    }
    if (!Arrays.stream(keys).allMatch(StringValue.class::isInstance)) {
      return new FcnRcdValue(keys, values, false);
    }
    return new RecordValue(
        Arrays.stream(keys).map(key -> ((StringValue) key).val).toArray(UniqueString[]::new), values, false);
  }
}
