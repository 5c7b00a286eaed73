package tlacover.plugin;

import static org.junit.Assert.assertEquals;

import org.junit.BeforeClass;
import org.junit.Test;
import tlc2.util.FP64;
import tlc2.value.impl.FcnRcdValue;
import tlc2.value.impl.IntValue;
import tlc2.value.impl.IntervalValue;
import tlc2.value.impl.RecordValue;
import tlc2.value.impl.SetEnumValue;
import tlc2.value.impl.StringValue;
import tlc2.value.impl.TupleValue;
import tlc2.value.impl.Value;
import util.UniqueString;

public final class JsonSerializerTest {
  private static final Value ONE = IntValue.gen(1);
  private static final Value TWO = IntValue.gen(2);
  private static final String ONE_TWO = "[{\"#bigint\":\"1\"},{\"#bigint\":\"2\"}]";

  @BeforeClass
  public static void prepareTlc() {
    FP64.Init(0);
  }

  @Test
  public void setsAreTheSameHoweverBuilt() {
    String want = "{\"#set\":" + ONE_TWO + "}";
    assertEquals(want, JsonSerializer.value(new IntervalValue(1, 2)));
    assertEquals(want, JsonSerializer.value(new SetEnumValue(new Value[] {TWO, ONE, TWO}, false)));
  }

  @Test
  public void functionsOnOneToNAreSequences() {
    Value[] backwards = {TWO, ONE};
    assertEquals(ONE_TWO, JsonSerializer.value(new TupleValue(ONE, TWO)));
    assertEquals(ONE_TWO, JsonSerializer.value(new FcnRcdValue(backwards, backwards.clone(), false)));
    assertEquals("[]", JsonSerializer.value(new FcnRcdValue(new Value[0], new Value[0], true)));
  }

  @Test
  public void otherFunctionsAreRecordsOrMaps() {
    Value[] empty = {new TupleValue(new Value[0])};
    assertEquals("{\"k\":[]}",
        JsonSerializer.value(new RecordValue(new UniqueString[] {UniqueString.uniqueStringOf("k")}, empty, true)));
    assertEquals("{\"#map\":[[{\"#bigint\":\"0\"},[]]]}",
        JsonSerializer.value(new FcnRcdValue(new IntervalValue(0, 0), empty)));
    assertEquals("{\"#map\":[[\"#set\",[]]]}",
        JsonSerializer.value(new FcnRcdValue(new Value[] {new StringValue("#set")}, empty, true)));
  }

  @Test
  public void stringsAreEscaped() {
    assertEquals("\"\\\"\\\\\\u000a\"", JsonSerializer.value(new StringValue("\"\\\n")));
  }
}
