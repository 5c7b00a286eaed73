package tlacover.community;

import java.util.ArrayList;
import java.util.List;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.SemanticNode;
import tlc2.overrides.ITLCOverrides;

/** Tells TLC which classes have overrides: those of the index that it asked for, and the primitives. */
public final class OverrideIndex implements ITLCOverrides {
  /** TLC gives an index no arguments. */
  private static Class<?> wrapped;

  /** Returns the class that TLC is to take in place of an index, which may be null. */
  public static Class<?> around(Class<?> index) {
    wrapped = index;
    return OverrideIndex.class;
  }

  /** Tells whether an operator, as Module!Name, has a community override whose results its definition may not give. */
  public static boolean isUnmatched(String operator) {
    return listed("tlacover.unmatched").contains(operator);
  }

  /** Tells whether an expression is the call of a stand-in that the command has put before a definition's body. */
  public static boolean isStandIn(SemanticNode node) {
    return node instanceof OpApplNode && ((OpApplNode) node).getOperator().getName().toString().startsWith("TlacoverStandIn!");
  }

  @Override
  public Class<?>[] get() {
    List<Class<?>> classes = wrapped == null ? new ArrayList<>() : new ArrayList<>(List.of(classesOf(wrapped)));
    // Bitwise marks the index of the Community Modules. TLC would apply their overrides to any module of the right name.
    if (classes.stream().anyMatch(type -> type.getName().equals("tlc2.overrides.Bitwise"))) {
      classes.removeIf(type -> listed("tlacover.ownModules").contains(type.getSimpleName()));
    }
    classes.add(Primitives.class);
    return classes.toArray(new Class<?>[0]);
  }

  private static Class<?>[] classesOf(Class<?> index) {
    try {
      return index.asSubclass(ITLCOverrides.class).getConstructor().newInstance().get();
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException("cannot make the index of overrides " + index.getName() + " (" + e
          + "). Give it a public constructor without parameters.");
    }
  }

  /** The command sets these properties, as go/internal/spec/community describes. */
  private static List<String> listed(String property) {
    return List.of(System.getProperty(property, "").split(","));
  }
}
