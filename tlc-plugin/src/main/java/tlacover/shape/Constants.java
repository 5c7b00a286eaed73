package tlacover.shape;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tla2sany.semantic.ModuleNode;
import tla2sany.semantic.OpDeclNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SymbolNode;
import tlacover.proto.Stream.Domain;
import tlacover.proto.Stream.Shape;
import tlacover.proto.Stream.Shape.Kind;
import tlc2.tool.TLCState;
import tlc2.tool.impl.ObservedTool;
import tlc2.util.Context;
import tlc2.util.Vect;
import tlc2.value.impl.BoolValue;
import tlc2.value.impl.IntValue;
import tlc2.value.impl.ModelValue;
import tlc2.value.impl.SetEnumValue;
import tlc2.value.impl.StringValue;
import tlc2.value.impl.Value;

/**
 * The values that the config assigns. Their shapes keep no number or set member, so that
 * changing a bound leaves the bindings as they were.
 */
public final class Constants {
  private final Map<OpDeclNode, Value> values = new LinkedHashMap<>();
  private final Set<String> assigned = new HashSet<>();
  private final Map<String, String> domainOfModelValue = new HashMap<>();
  private final Map<String, String> domainOfString = new HashMap<>();
  private final List<Domain> domains = new ArrayList<>();

  public Constants(ObservedTool tool, ModuleNode root) {
    Vect<?> assignments = tool.getModelConfig().getConstants();
    for (int i = 0; i < assignments.size(); i++) {
      assigned.add(((Vect<?>) assignments.elementAt(i)).elementAt(0).toString());
    }
    OpDeclNode[] declarations = root.getConstantDecls().clone();
    Arrays.sort(declarations, Syntax.SOURCE_ORDER);
    for (OpDeclNode constant : declarations) {
      if (constant.getArity() == 0) {
        Object meaning = tool.resolve(constant, Context.Empty);
        if (meaning instanceof OpDefNode) {
          TLCState none = TLCState.Empty;
          meaning = tool.evaluate(((OpDefNode) meaning).getBody(), Context.Empty, none, none);
        }
        values.put(constant, (Value) meaning);
        addDomain(constant, meaning);
      }
    }
    for (OpDefNode definition : root.getOpDefs()) {
      if (isAssigned(definition)) {
        addDomain(definition, tool.resolve(definition, Context.Empty));
      }
    }
    // A value in several sets belongs to the largest: Node, rather than Faulty.
    domains.sort(Comparator.comparingInt((Domain d) -> -d.getMembersCount()));
    for (Domain domain : domains) {
      domain.getMembersList().forEach(m -> domainOfModelValue.putIfAbsent(m, domain.getName()));
    }
  }

  /** Returns the spec's constants, without operators, in source order. */
  public Map<OpDeclNode, Value> values() {
    return values;
  }

  /** Returns the sets of model values, largest first. */
  public List<Domain> domains() {
    return domains;
  }

  boolean isAssigned(SymbolNode symbol) {
    return assigned.contains(symbol.getName().toString());
  }

  /** Like {@link #shapeOf}, but a string outside every set, such as Nil = "nil", is a literal. */
  Shape shapeOfUse(Value value, String name) {
    if (!(value instanceof StringValue)) {
      return shapeOf(value, name);
    }
    String text = ((StringValue) value).val.toString();
    return domainOfString.containsKey(text)
        ? Shapes.STRING.toBuilder().setName(domainOfString.get(text)).build()
        : Shapes.literal(Kind.STRING, text);
  }

  /** Returns the shape of a value that the config gave to {@code name}. */
  Shape shapeOf(Value value, String name) {
    if (value instanceof IntValue) {
      return Shapes.INTEGER;
    }
    if (value instanceof BoolValue) {
      return Shapes.BOOLEAN;
    }
    if (value instanceof StringValue) {
      return Shapes.STRING;
    }
    if (value instanceof ModelValue) {
      String domain = domainOfModelValue.get(value.toString());
      return domain == null
          ? Shapes.literal(Kind.MODEL_VALUE, value.toString())
          : Shape.newBuilder().setKind(Kind.MODEL_VALUE).setName(domain).build();
    }
    if (value instanceof SetEnumValue) {
      List<Shape> elements = new ArrayList<>();
      for (Value element : elementsOf((SetEnumValue) value)) {
        elements.add(shapeOf(element, name));
      }
      return Shapes.named(Shapes.setOf(Shapes.union(elements)), name);
    }
    return Shapes.UNKNOWN;
  }

  private void addDomain(SymbolNode constant, Object value) {
    if (value instanceof SetEnumValue) {
      Domain.Builder domain = Domain.newBuilder().setName(constant.getName().toString());
      for (Value element : elementsOf((SetEnumValue) value)) {
        if (element instanceof ModelValue) {
          domain.addMembers(element.toString());
        } else if (element instanceof StringValue) {
          domainOfString.putIfAbsent(((StringValue) element).val.toString(), domain.getName());
        }
      }
      if (domain.getMembersCount() > 0) {
        domains.add(domain.build());
      }
    }
  }

  private static List<Value> elementsOf(SetEnumValue set) {
    List<Value> elements = new ArrayList<>();
    for (int i = 0; i < set.elems.size(); i++) {
      elements.add(set.elems.elementAt(i));
    }
    return elements;
  }
}
