package tlc2.value.impl;

import java.io.IOException;
import java.util.stream.IntStream;
import tlc2.value.IMVPerm;
import tlc2.value.IValue;
import tlc2.value.IValueOutputStream;

/**
 * The subsets of one size. Like the value of kSubset's override, it tests membership without listing
 * them, and gives them in the order of their last elements, even to CHOOSE. For all else it is a plain set.
 * It is in TLC's package because {@code Value.assignable} is not public.
 */
public final class KSubsets extends EnumerableValue {
  private static final long serialVersionUID = 1;

  private final int size;
  private final SetEnumValue whole;
  private volatile SetEnumValue listed;

  /** The whole set must be normalized. */
  public KSubsets(int size, SetEnumValue whole) {
    this.size = size;
    this.whole = whole;
  }

  @Override
  public boolean member(Value value) {
    return new SubsetValue(whole).member(value) && value.size() == size;
  }

  @Override
  public ValueEnumeration elements(Enumerable.Ordering ordering) {
    return ordering == Enumerable.Ordering.NORMALIZED ? elements() : toSetEnum().elements(ordering);
  }

  @Override
  public ValueEnumeration elements() {
    ValueEnumeration subsets = new ValueEnumeration() {
      /** The positions of the next subset's elements, or null after the last. */
      private int[] positions;

      @Override
      public void reset() {
        positions = size < 0 || size > whole.size() ? null : IntStream.range(0, size).toArray();
      }

      @Override
      public Value nextElement() {
        if (positions == null) {
          return null;
        }
        Value[] subset = IntStream.of(positions).mapToObj(whole.elems::elementAt).toArray(Value[]::new);
        positions = following(positions);
        return new SetEnumValue(subset, true);
      }
    };
    subsets.reset();
    return subsets;
  }

  private int[] following(int[] positions) {
    for (int i = 0; i < size; i++) {
      if (++positions[i] < (i + 1 < size ? positions[i + 1] : whole.size())) {
        return positions;
      }
      positions[i] = i;
    }
    return null;
  }

  @Override
  public SetEnumValue toSetEnum() {
    if (listed == null) {
      ValueVec subsets = new ValueVec();
      ValueEnumeration all = elements();
      for (Value subset = all.nextElement(); subset != null; subset = all.nextElement()) {
        subsets.addElement(subset);
      }
      listed = (SetEnumValue) new SetEnumValue(subsets, false).normalize();
    }
    return listed;
  }

  @Override
  public int size() {
    long count = size < 0 || size > whole.size() ? 0 : 1;
    for (int i = 0; i < Math.min(size, whole.size() - size); i++) {
      count = Math.toIntExact(count * (whole.size() - i) / (i + 1));
    }
    return (int) count;
  }

  @Override
  public void deepNormalize() {
    whole.deepNormalize();
  }

  @Override public byte getKind() { return SUBSETVALUE; }
  @Override public boolean isFinite() { return true; }
  @Override public boolean isDefined() { return whole.isDefined(); }
  @Override public boolean isNormalized() { return false; }
  @Override public Value normalize() { return this; }
  @Override public IValue deepCopy() { return this; }
  @Override public boolean assignable(Value value) { return equals(value); }
  @Override public boolean equals(Object other) { return toSetEnum().equals(other); }
  @Override public int compareTo(Object other) { return toSetEnum().compareTo(other); }
  @Override public long fingerPrint(long fingerprint) { return toSetEnum().fingerPrint(fingerprint); }
  @Override public IValue permute(IMVPerm permutation) { return toSetEnum().permute(permutation); }
  @Override public Value takeExcept(ValueExcept change) { return toSetEnum().takeExcept(change); }
  @Override public Value takeExcept(ValueExcept[] changes) { return toSetEnum().takeExcept(changes); }
  @Override public void write(IValueOutputStream out) throws IOException { toSetEnum().write(out); }

  @Override
  public StringBuffer toString(StringBuffer text, int offset, boolean swallow) {
    return toSetEnum().toString(text, offset, swallow);
  }
}
