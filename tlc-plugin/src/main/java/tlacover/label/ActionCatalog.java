package tlacover.label;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import tla2sany.semantic.ExprOrOpArgNode;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SemanticNode;
import tla2sany.semantic.SymbolNode;
import tlacover.label.NamingRule.Phase;
import tlacover.label.Signature.Slot;
import tlacover.proto.Stream.Action;
import tlacover.reach.Reach;
import tlacover.shape.ExpressionShapes;
import tlacover.shape.Shapes;
import tlacover.shape.Syntax;
import tlacover.shape.Syntax.Scoped;
import tlc2.tool.impl.ObservedTool;
import tlc2.util.Context;
import tlc2.value.impl.BoolValue;

/**
 * The actions of a spec, found by reading Next. Reading rather than running it keeps an action that
 * never fires, so the bindings do not depend on the config's bounds.
 */
public final class ActionCatalog {
  private static final Set<String> FUNCTIONS =
      Set.of("$FcnConstructor", "$NonRecursiveFcnSpec", "$RecursiveFcnSpec");

  final NamingRule rule;
  final Phase firstPhase;
  /** Names the steps that pass through no operator. */
  final Signature next;
  final Arguments arguments;

  private final Syntax syntax;
  private final ExpressionShapes shapes;
  private final Map<SymbolNode, Signature> bySymbol = new ConcurrentHashMap<>();
  private final List<Signature> all = new ArrayList<>();
  private final Set<SemanticNode> reading = new HashSet<>();
  private final BitSet labelling = new BitSet();
  private final TestedActions tested;
  /** Counts the actions and picks that reading has met, or may have met. */
  private int findings;

  public ActionCatalog(
      ObservedTool tool, Syntax syntax, ExpressionShapes shapes, NamingRule rule, Reach reach) {
    this.rule = rule;
    arguments = new Arguments(rule, reach);
    tested = new TestedActions(syntax, rule);
    this.syntax = syntax;
    this.shapes = shapes;
    String configured = tool.getModelConfig().getNext();
    firstPhase = configured.isEmpty() ? Phase.BEFORE_NEXT : Phase.SEARCHING;
    next = new Signature(0, configured.isEmpty() ? "Next" : configured, null);
    all.add(next);
    tlc2.tool.Action relation = tool.getNextStateSpec();
    readBody(next, firstPhase, relation.pred, relation.con);
  }

  /** Describes the actions by index. Those that no step can bear have an empty name. */
  public synchronized List<Action> describe() {
    List<Action> actions = new ArrayList<>();
    all.forEach(s -> actions.add(s.namesSteps() ? s.describe() : Action.getDefaultInstance()));
    return actions;
  }

  /** Returns the actions that are known so far, by index. */
  public synchronized List<Signature> signatures() {
    return new ArrayList<>(all);
  }

  /** Describes the actions by index, even those that no step is known to bear. */
  public synchronized List<Action> describeAll() {
    List<Action> actions = new ArrayList<>();
    all.forEach(signature -> actions.add(signature.describe()));
    return actions;
  }

  /** Returns the UIDs of the formulas that hold an action or a pick. */
  public BitSet labelling() {
    return labelling;
  }

  /** Returns why some step cannot be labelled truly, or null. */
  public String refusal() {
    return arguments.refusal();
  }

  /** Returns a notice for each operator that looks like an action, but stands where it names no step. */
  public List<String> notices() {
    return tested.notices();
  }

  /** Notes that TLC took a step of this action, even if reading Next did not foresee it. */
  synchronized void confirm(Signature signature) {
    if (!signature.namesSteps()) {
      signature.addSteps(PickCounts.NONE);
    }
  }

  Signature signature(OpApplNode application, OpDefNode definition, Context context) {
    SymbolNode symbol = NamingRule.symbol(application, definition);
    Signature known = bySymbol.get(symbol);
    return known != null ? known : add(symbol, application, definition, context);
  }

  private synchronized Signature add(
      SymbolNode symbol, OpApplNode application, OpDefNode definition, Context context) {
    return bySymbol.computeIfAbsent(symbol, ignored -> {
      String name = symbol.getName().toString();
      Signature signature = new Signature(all.size(), name, symbol);
      // An override keeps the parameters' names as well as the operator's.
      OpDefNode written = symbol instanceof OpDefNode ? (OpDefNode) symbol : definition;
      for (int i = 0; i < application.getArgs().length; i++) {
        if (rule.isData(application.getArgs()[i], context)) {
          signature.arguments.add(new Slot(written.getParams()[i], i, null));
        }
      }
      all.add(signature);
      return signature;
    });
  }

  private void readBody(Signature action, Phase phase, SemanticNode body, Context context) {
    PickCounts counts = read(action, phase, body, context);
    if (counts != null) {
      action.addSteps(counts);
    }
  }

  /** Returns the picks of the steps that keep {@code action}'s name, or null if none does. */
  private PickCounts read(Signature action, Phase phase, SemanticNode formula, Context context) {
    int before = findings;
    PickCounts counts = readInside(action, phase, formula, context);
    if (findings != before) {
      labelling.set(formula.myUID);
    }
    return counts;
  }

  private PickCounts readInside(
      Signature action, Phase phase, SemanticNode formula, Context context) {
    OpDefNode named = rule.named(phase, formula, context);
    if (named == null && !rule.hasPrime(formula, context)) {
      return PickCounts.NONE;
    }
    if (named == null && isFalse(formula, context)) {
      return null;
    }
    Scoped inner = syntax.unfold(formula, context);
    if (inner == null) {
      return readBuiltIn(action, rule.past(phase, formula, context), formula, context);
    }
    boolean isRecursive = inner.definition != null && inner.definition.getInRecursive();
    if (isRecursive && !reading.add(formula)) {
      findings++;
      return named == null ? PickCounts.NONE : null;
    }
    PickCounts counts = null;
    if (named == null) {
      counts = read(action, rule.past(phase, formula, context), inner.node, inner.context);
    } else {
      OpApplNode application = (OpApplNode) formula;
      Signature entered = signature(application, named, context);
      findings++;
      for (Slot slot : entered.arguments) {
        ExprOrOpArgNode argument = application.getArgs()[slot.position];
        slot.shape = Shapes.union(slot.shape, shapes.of(argument, context));
        arguments.read(entered, named, slot.position, argument, context);
      }
      readBody(entered, rule.within(phase, application, named), inner.node, inner.context);
    }
    reading.remove(formula);
    return counts;
  }

  private PickCounts readBuiltIn(
      Signature action, Phase phase, SemanticNode formula, Context context) {
    String operator = Syntax.operator(formula);
    if (operator.isEmpty()) {
      return PickCounts.NONE;
    }
    OpApplNode node = (OpApplNode) formula;
    ExprOrOpArgNode[] args = node.getArgs();
    switch (operator) {
      case "$ConjList": case "\\land":
        return readInTurn(action, phase, args, context);
      case "\\cdot":
        // TLC would hide the rest of the step too.
        findings++;
        return readInTurn(action, phase, args, context);
      case "$DisjList": case "\\lor": case "$Case":
        return readBranches(action, phase, args, 0, context);
      case "$IfThenElse": case "$Pair":
        tested.read(phase, args[0], context);
        return readBranches(action, phase, args, 1, context);
      case "=>":
        tested.read(phase, args[0], context);
        return PickCounts.either(PickCounts.NONE, read(action, phase, args[1], context));
      case "$SquareAct":
        return PickCounts.either(PickCounts.NONE, read(action, phase, args[0], context));
      case "$AngleAct":
        return read(action, phase, args[0], context);
      case "$BoundedForall":
        PickCounts each = read(action, phase, args[0], shapes.bind(node, context));
        return each == null ? PickCounts.NONE : each.and(each);
      case "$BoundedExists":
        Context bound = shapes.bind(node, context);
        PickCounts within = read(action, phase, args[0], bound);
        if (within == null || !rule.hasPrime(args[0], bound)) {
          return within;
        }
        action.addPicks(node, bound);
        findings++;
        return PickCounts.once(args[0]).and(within);
      case "$FcnApply":
        return readFunction(action, phase, args[0], context);
      default:
        tested.read(phase, formula, context);
        return PickCounts.NONE;
    }
  }

  /** TLC takes the body of a function of actions, such as [k \in Keys |-> Get(k)], as a step. */
  private PickCounts readFunction(
      Signature action, Phase phase, SemanticNode function, Context context) {
    Scoped inner = syntax.unfold(function, context);
    if (inner != null && reading.add(function)) {
      PickCounts counts = readFunction(action, phase, inner.node, inner.context);
      reading.remove(function);
      return counts;
    }
    String operator = Syntax.operator(function);
    if (!FUNCTIONS.contains(operator)) {
      tested.read(phase, function, context);
      return PickCounts.NONE;
    }
    OpApplNode node = (OpApplNode) function;
    PickCounts counts = read(action, phase, node.getArgs()[0], shapes.bind(node, context));
    return counts != null && operator.equals("$RecursiveFcnSpec") ? counts.and(counts) : counts;
  }

  private PickCounts readInTurn(
      Signature action, Phase phase, ExprOrOpArgNode[] parts, Context context) {
    PickCounts total = PickCounts.NONE;
    for (ExprOrOpArgNode part : parts) {
      PickCounts counts = read(action, phase, part, context);
      if (counts == null) {
        return null;
      }
      total = total.and(counts);
    }
    return total;
  }

  /** Tells whether a formula is FALSE itself, or a definition of it, or an action that the config switches off. */
  private boolean isFalse(SemanticNode formula, Context context) {
    if (!(formula instanceof OpApplNode) || !(((OpApplNode) formula).getOperator() instanceof OpDefNode)) {
      return false;
    }
    Object meaning = syntax.resolve(((OpApplNode) formula).getOperator(), context);
    return meaning instanceof BoolValue ? !((BoolValue) meaning).val
        : meaning instanceof OpDefNode && Syntax.operator(((OpDefNode) meaning).getBody()).equals("FALSE");
  }

  private PickCounts readBranches(
      Signature action, Phase phase, ExprOrOpArgNode[] branches, int first, Context context) {
    PickCounts counts = null;
    for (int i = first; i < branches.length; i++) {
      // ELSE FALSE takes no step.
      if (rule.hasPrime(branches[i], context) || !isFalse(branches[i], context)) {
        counts = PickCounts.either(counts, read(action, phase, branches[i], context));
      }
    }
    return counts;
  }
}
