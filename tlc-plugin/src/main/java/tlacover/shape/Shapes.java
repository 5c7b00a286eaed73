package tlacover.shape;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import tlacover.proto.Stream.Shape;
import tlacover.proto.Stream.Shape.Kind;

/** Builds shapes and takes them apart. What cannot be told is {@link #UNKNOWN}. */
public final class Shapes {
  public static final Shape UNKNOWN = Shape.getDefaultInstance();
  static final Shape BOOLEAN = of(Kind.BOOLEAN);
  static final Shape INTEGER = of(Kind.INTEGER);
  static final Shape STRING = of(Kind.STRING);

  private Shapes() {}

  static Shape of(Kind kind, Shape... parts) {
    return Shape.newBuilder().setKind(kind).addAllParts(List.of(parts)).build();
  }

  static Shape literal(Kind kind, String text) {
    return Shape.newBuilder().setKind(kind).setLiteral(text).build();
  }

  static Shape setOf(Shape element) {
    return of(Kind.SET, element);
  }

  static Shape sequenceOf(Shape element, int base) {
    return of(Kind.SEQUENCE, element).toBuilder().setBase(base).build();
  }

  /** Returns the shape of a function on the set {@code domain}. */
  static Shape function(Shape domain, Shape value) {
    return domain.hasBase()
        ? sequenceOf(value, domain.getBase())
        : of(Kind.FUNCTION, element(domain), value);
  }

  public static Shape union(Shape first, Shape second) {
    return union(List.of(first, second));
  }

  static Shape union(List<Shape> alternatives) {
    Set<Shape> distinct = new LinkedHashSet<>();
    for (Shape alternative : alternatives) {
      if (alternative.getKind() == Kind.UNION && alternative.getName().isEmpty()) {
        distinct.addAll(alternative.getPartsList());
      } else if (alternative.getKind() != Kind.UNKNOWN) {
        distinct.add(alternative);
      }
    }
    if (distinct.size() < 2) {
      return distinct.isEmpty() ? UNKNOWN : distinct.iterator().next();
    }
    return Shape.newBuilder().setKind(Kind.UNION).addAllParts(distinct).build();
  }

  /** Returns the shape of what both hold: the second, if it is a variant of the first. */
  static Shape narrowed(Shape first, Shape second) {
    boolean isVariant = first.getKind() == Kind.UNION && first.getPartsList().stream()
        .anyMatch(part -> part.equals(second) || !narrowed(part, second).equals(part));
    return isVariant ? second : first;
  }

  /** Names the elements of a set after its definition. Inner names win. */
  static Shape named(Shape shape, String name) {
    if (shape.getKind() == Kind.SET) {
      Shape element = shape.getParts(0);
      if (element.getName().isEmpty() && element.getKind() != Kind.UNKNOWN) {
        return shape.toBuilder().setParts(0, element.toBuilder().setName(name)).build();
      }
    }
    return shape;
  }

  static Shape element(Shape set) {
    return project(set, s -> s.getKind() == Kind.SET ? s.getParts(0) : UNKNOWN);
  }

  static Shape domain(Shape function) {
    return project(function, f -> {
      switch (f.getKind()) {
        case SEQUENCE:
          return setOf(INTEGER).toBuilder().setBase(f.getBase()).build();
        case TUPLE:
          return setOf(INTEGER);
        case FUNCTION:
          return setOf(f.getParts(0));
        case RECORD:
          List<Shape> names = new ArrayList<>();
          f.getFieldsList().forEach(field -> names.add(literal(Kind.STRING, field)));
          return setOf(union(names));
        default:
          return UNKNOWN;
      }
    });
  }

  /** Returns the shape of {@code function[key]}. */
  static Shape apply(Shape function, Shape key) {
    return project(function, f -> {
      switch (f.getKind()) {
        case SEQUENCE:
          return f.getParts(0);
        case FUNCTION:
          return f.getParts(1);
        case RECORD:
        case TUPLE:
          return key.hasLiteral() ? part(f, key.getLiteral()) : union(f.getPartsList());
        default:
          return UNKNOWN;
      }
    });
  }

  private static Shape part(Shape compound, String key) {
    for (int i = 0; i < compound.getPartsCount(); i++) {
      boolean isRecord = compound.getKind() == Kind.RECORD;
      if (key.equals(isRecord ? compound.getFields(i) : Integer.toString(i + 1))) {
        return compound.getParts(i);
      }
    }
    return UNKNOWN;
  }

  private static Shape project(Shape shape, UnaryOperator<Shape> projection) {
    if (shape.getKind() != Kind.UNION) {
      return projection.apply(shape);
    }
    List<Shape> results = new ArrayList<>();
    shape.getPartsList().forEach(alternative -> results.add(project(alternative, projection)));
    return union(results);
  }
}
