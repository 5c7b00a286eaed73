package tlacover.community;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.List;
import tlc2.overrides.TLAPlusOperator;
import tlc2.tool.EvalControl;
import tlc2.value.impl.BoolValue;
import tlc2.value.impl.Enumerable;
import tlc2.value.impl.FcnLambdaValue;
import tlc2.value.impl.FcnRcdValue;
import tlc2.value.impl.IntValue;
import tlc2.value.impl.KSubsets;
import tlc2.value.impl.OpValue;
import tlc2.value.impl.SetEnumValue;
import tlc2.value.impl.StringValue;
import tlc2.value.impl.TupleValue;
import tlc2.value.impl.Value;
import tlc2.value.impl.ValueEnumeration;
import util.Assert;

/** The operators that the stand-ins in go/internal/spec/community/modules cannot have in TLA+. */
public final class Primitives {
  private static final MethodHandle APPLY = findApply();

  private Primitives() {}

  @TLAPlusOperator(module = "TlacoverFolds", identifier = "Listed", warn = false)
  public static Value listed(Value set) {
    List<Value> elements = new ArrayList<>();
    ValueEnumeration all = asSet(set).elements(Enumerable.Ordering.NORMALIZED);
    for (Value element = all.nextElement(); element != null; element = all.nextElement()) {
      elements.add(element);
    }
    return new TupleValue(elements.toArray(new Value[0]));
  }

  @TLAPlusOperator(module = "TlacoverFolds", identifier = "FoldOver", warn = false)
  public static Value foldOver(OpValue operator, Value base, Value sequence) throws Throwable {
    // On 1.7, going straight to a tuple would ignore an EXCEPT.
    Value tuple = (sequence instanceof FcnLambdaValue ? sequence.toFcnRcd() : sequence).toTuple();
    require(tuple != null, sequence, "a sequence");
    Value result = base;
    for (Value element : ((TupleValue) tuple).elems) {
      result = apply(operator, result, element);
    }
    return result;
  }

  /** Goes through the elements in the order in which TLC happens to hold them, as the override does. */
  @TLAPlusOperator(module = "TlacoverBagsExt", identifier = "FoldBag", warn = false)
  public static Value foldBag(OpValue operator, Value base, Value bag) throws Throwable {
    FcnRcdValue function = (FcnRcdValue) bag.toFcnRcd();
    require(function != null, bag, "a bag");
    // The operator may sort the bag in place, by looking at it.
    Value[] elements = function.getDomainAsValues().clone();
    Value[] counts = function.values.clone();
    Value result = base;
    for (int i = 0; i < elements.length; i++) {
      require(counts[i] instanceof IntValue && integer(counts[i]) > 0, bag, "a bag");
      for (int copies = integer(counts[i]); copies > 0; copies--) {
        result = apply(operator, result, elements[i]);
      }
    }
    return result;
  }

  @TLAPlusOperator(module = "TlacoverFiniteSetsExt", identifier = "kSubset", warn = false)
  public static Value kSubset(Value size, Value set) {
    asSet(set);
    return new KSubsets(integer(size), (SetEnumValue) set.toSetEnum().normalize());
  }

  @TLAPlusOperator(module = "TlacoverSequencesExt", identifier = "ReplaceAllSubSeqsApplies", warn = false)
  public static Value areStrings(Value a, Value b, Value c) {
    return a instanceof StringValue && b instanceof StringValue && c instanceof StringValue
        ? BoolValue.ValTrue
        : BoolValue.ValFalse;
  }

  @TLAPlusOperator(module = "TlacoverBitwise", identifier = "And", warn = false)
  public static Value and(Value x, Value y, Value n, Value m) {
    return IntValue.gen(integer(x) & integer(y));
  }

  @TLAPlusOperator(module = "TlacoverBitwise", identifier = "Or", warn = false)
  public static Value or(Value x, Value y, Value n, Value m) {
    return IntValue.gen(integer(x) | integer(y));
  }

  @TLAPlusOperator(module = "TlacoverBitwise", identifier = "Xor", warn = false)
  public static Value xor(Value x, Value y, Value n, Value m) {
    return IntValue.gen(integer(x) ^ integer(y));
  }

  @TLAPlusOperator(module = "TlacoverBitwise", identifier = "shiftR", warn = false)
  public static Value shiftRight(Value bits, Value distance) {
    return IntValue.gen(integer(bits) >>> integer(distance));
  }

  private static int integer(Value value) {
    require(value instanceof IntValue, value, "an integer");
    return ((IntValue) value).val;
  }

  private static Enumerable asSet(Value value) {
    require(value instanceof Enumerable, value, "a set that can be listed");
    return (Enumerable) value;
  }

  private static void require(boolean isRight, Value value, String wanted) {
    if (!isRight) {
      Assert.fail(value + " is not " + wanted + ".");
    }
  }

  private static Value apply(OpValue operator, Value result, Value element) throws Throwable {
    return (Value) APPLY.invokeExact(operator, new Value[] {result, element}, EvalControl.Clear);
  }

  /** TLC 1.8 has renamed the method that applies an operator. */
  private static MethodHandle findApply() {
    MethodType type = MethodType.methodType(Value.class, Value[].class, int.class);
    for (String name : new String[] {"eval", "apply"}) {
      try {
        return MethodHandles.publicLookup().findVirtual(OpValue.class, name, type);
      } catch (ReflectiveOperationException inTheOtherLine) {
        continue;
      }
    }
    throw new NoSuchMethodError("OpValue.eval");
  }
}
