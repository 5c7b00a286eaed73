package tlacover.label;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import tla2sany.semantic.FormalParamNode;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.SemanticNode;
import tla2sany.semantic.SymbolNode;
import tlacover.proto.Stream.Action;
import tlacover.proto.Stream.Parameter;
import tlacover.proto.Stream.Parameter.Binding;
import tlacover.proto.Stream.Shape;
import tlacover.shape.Shapes;
import tlc2.util.Context;

/** An action's name, arguments and picks. It is complete before the first state is expanded. */
public final class Signature {
  /** An argument or a pick. */
  static final class Slot {
    final FormalParamNode symbol;
    /** For an argument, its position in the operator's application. */
    final int position;
    /** For a pick, the body of its \E. */
    final SemanticNode body;
    Shape shape = Shapes.UNKNOWN;

    Slot(FormalParamNode symbol, int position, SemanticNode body) {
      this.symbol = symbol;
      this.position = position;
      this.body = body;
    }
  }

  public final int index;
  public final String name;
  /** Null for the steps that pass through no operator. */
  public final SymbolNode symbol;
  final List<Slot> arguments = new ArrayList<>();
  final List<Slot> picks = new ArrayList<>();
  private final String location;
  private final Map<SemanticNode, List<Slot>> picksByBody = new IdentityHashMap<>();
  /** Null while no step is known to bear this name. */
  private PickCounts counts;

  Signature(int index, String name, SymbolNode symbol) {
    this.index = index;
    this.name = name;
    this.symbol = symbol;
    location = symbol == null ? "" : symbol.getLocation().toString();
  }

  /** Returns the names that are its picks, in the order of a label. */
  public List<FormalParamNode> pickSymbols() {
    List<FormalParamNode> symbols = new ArrayList<>();
    picks.forEach(slot -> symbols.add(slot.symbol));
    return symbols;
  }

  /** Notes the variables of an \E as picks, with the shapes that {@code bound} gives them. */
  void addPicks(OpApplNode exists, Context bound) {
    SemanticNode body = exists.getArgs()[0];
    if (!picksByBody.containsKey(body)) {
      List<Slot> slots = new ArrayList<>();
      for (FormalParamNode[] group : exists.getBdedQuantSymbolLists()) {
        for (FormalParamNode picked : group) {
          slots.add(new Slot(picked, -1, body));
        }
      }
      picksByBody.put(body, slots);
    }
    for (Slot slot : picksByBody.get(body)) {
      slot.shape = Shapes.union(slot.shape, (Shape) bound.lookup(slot.symbol));
    }
  }

  /** Notes that steps can bear this name, and how often they bind each \E. */
  void addSteps(PickCounts more) {
    counts = PickCounts.either(counts, more);
    picks.clear();
    counts.bodies().forEach(body -> picks.addAll(picksByBody.get(body)));
  }

  boolean namesSteps() {
    return counts != null;
  }

  boolean isPick(SemanticNode body) {
    return !picks.isEmpty() && picksByBody.containsKey(body);
  }

  Action describe() {
    Action.Builder action = Action.newBuilder().setName(name).setLocation(location);
    arguments.forEach(slot -> action.addParameters(describe(slot, Binding.ARGUMENT)));
    picks.forEach(slot -> action.addParameters(describe(slot, counts.binding(slot.body))));
    return action.build();
  }

  private static Parameter describe(Slot slot, Binding binding) {
    String name = slot.symbol.getName().toString();
    return Parameter.newBuilder().setName(name).setShape(slot.shape).setBinding(binding).build();
  }
}
