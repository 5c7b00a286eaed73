package tlacover.shape;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import tla2sany.semantic.ASTConstants;
import tla2sany.semantic.ExprOrOpArgNode;
import tla2sany.semantic.ModuleNode;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SemanticNode;
import tla2sany.semantic.SymbolNode;
import tla2sany.st.Location;
import tlacover.proto.Stream.Shape;
import tlacover.shape.Syntax.Scoped;
import tlc2.util.Context;

/** Reads the variables' shapes from a type invariant, through definitions, LET and INSTANCE. */
public final class TypeOkReader {
  private static final Pattern USUAL_NAME = Pattern.compile("(?i)type_?(ok|inv|correct)");

  private final Syntax syntax;
  private final ExpressionShapes shapes;
  private final Set<OpDefNode> unfolding = new HashSet<>();
  /** For each variable that a type invariant speaks of, the first conjunct that does. */
  private final Map<String, SemanticNode> mentions = new LinkedHashMap<>();

  public TypeOkReader(Syntax syntax, ExpressionShapes shapes) {
    this.syntax = syntax;
    this.shapes = shapes;
  }

  /**
   * Returns the definitions that look like type invariants, those nearest to the root and with the
   * plainest names first. The config has no say, so all configs of a spec give the same bindings.
   */
  public static List<OpDefNode> candidates(ModuleNode root) {
    List<OpDefNode> found = new ArrayList<>();
    for (OpDefNode definition : root.getOpDefs()) {
      if (definition.getArity() == 0 && USUAL_NAME.matcher(name(definition)).find()) {
        found.add(definition);
      }
    }
    found.sort(
        Comparator.comparing((OpDefNode d) -> name(d).contains("!"))
            .thenComparingInt(d -> -d.getOriginallyDefinedInModuleNode().getExtendedModuleSet().size())
            .thenComparingInt(d -> name(d).length())
            .thenComparing(TypeOkReader::name));
    return found;
  }

  /** Declares the variables that an invariant describes, unless an earlier one did. */
  public void read(OpDefNode invariant) {
    // One variable's shape may be given by another's: x \in DOMAIN y.
    for (int pass = 0; pass < 2; pass++) {
      boolean isLast = pass == 1;
      facts(invariant.getBody(), Context.Empty).forEach((variable, shape) -> {
        if (isLast ? !shape.equals(Shapes.UNKNOWN) : isComplete(shape)) {
          shapes.declare(variable, shape);
        }
      });
    }
    noteMentions(invariant.getBody(), Context.Empty, null, new HashSet<>());
  }

  /** Returns a notice for each variable that the invariants so far speak of, and leave untyped. */
  public List<String> notices() {
    List<String> notices = new ArrayList<>();
    mentions.forEach((variable, conjunct) -> {
      Location at = conjunct.getLocation();
      if (!isComplete(shapes.ofVariable(variable))) {
        notices.add("the type invariant's conjunct at " + at.source() + ".tla:" + at.beginLine() + ":"
            + at.beginColumn() + " does not give the whole type of " + variable + ", so that is"
            + " inferred from Init and Next. To declare it, write " + variable + " \\in S or "
            + variable + " \\subseteq S.");
      }
    });
    return notices;
  }

  /** The conjunct is null until the node is within one. */
  private void noteMentions(
      SemanticNode node, Context context, SemanticNode conjunct, Set<SemanticNode> seen) {
    if (node == null || !seen.add(node)) {
      return;
    }
    Scoped inner = syntax.unfold(node, context);
    boolean isCall = inner != null && inner.definition != null && inner.definition.getArity() > 0;
    boolean isConjunction = Set.of("$ConjList", "\\land").contains(Syntax.operator(node));
    SemanticNode within = conjunct != null || isConjunction || inner != null && !isCall ? conjunct : node;
    if (inner != null) {
      noteMentions(inner.node, inner.context, within, seen);
    }
    if (!(node instanceof OpApplNode)) {
      return;
    }
    OpApplNode application = (OpApplNode) node;
    if (inner == null && application.getOperator().getKind() == ASTConstants.VariableDeclKind) {
      mentions.putIfAbsent(application.getOperator().getName().toString(), within);
    }
    for (SemanticNode part : application.getArgs()) {
      noteMentions(part, context, within, seen);
    }
    for (SemanticNode bound : application.getBdedQuantBounds()) {
      noteMentions(bound, context, within, seen);
    }
  }

  /**
   * Declares the outline of the remaining variables, as Init builds them. Values alone cannot tell
   * {@code [n \in Node |-> 0]} from a record.
   */
  public void readInit(SemanticNode init, Context context) {
    facts(init, context).forEach((variable, shape) -> shapes.declare(variable, outline(shape)));
  }

  /** Takes the shapes of constant sets from ASSUME, since a config may leave one empty. */
  public void readAssumption(SemanticNode formula) {
    String operator = Syntax.operator(formula);
    if (operator.equals("$ConjList") || operator.equals("\\land")) {
      for (ExprOrOpArgNode conjunct : ((OpApplNode) formula).getArgs()) {
        readAssumption(conjunct);
      }
    } else if (operator.equals("\\in") || operator.equals("\\subseteq")) {
      ExprOrOpArgNode[] args = ((OpApplNode) formula).getArgs();
      Shape shape = related(operator, shapes.of(args[1], Context.Empty));
      if (args[0] instanceof OpApplNode && shape.getKind() == Shape.Kind.SET && isComplete(shape)) {
        SymbolNode symbol = ((OpApplNode) args[0]).getOperator();
        if (symbol.getKind() == ASTConstants.ConstantDeclKind && symbol.getArity() == 0) {
          shapes.assume(symbol, shape);
        }
      }
    }
  }

  /** Keeps functions and records, and forgets what they hold at the start. */
  private static Shape outline(Shape shape) {
    Shape.Builder outline = shape.toBuilder();
    switch (shape.getKind()) {
      case FUNCTION:
        return outline.setParts(1, outline(shape.getParts(1))).build();
      case SEQUENCE: case RECORD:
        for (int i = 0; i < shape.getPartsCount(); i++) {
          outline.setParts(i, outline(shape.getParts(i)));
        }
        return outline.build();
      default:
        return Shapes.UNKNOWN;
    }
  }

  private static boolean isComplete(Shape shape) {
    return !shape.equals(Shapes.UNKNOWN)
        && shape.getPartsList().stream().allMatch(TypeOkReader::isComplete);
  }

  private static String name(OpDefNode definition) {
    return definition.getName().toString();
  }

  private Map<String, Shape> facts(SemanticNode formula, Context context) {
    Map<String, Shape> facts = new HashMap<>();
    Scoped inner = syntax.unfold(formula, context);
    if (inner != null) {
      if (inner.definition == null || unfolding.add(inner.definition)) {
        facts = facts(inner.node, inner.context);
        unfolding.remove(inner.definition);
      }
      return facts;
    }
    String operator = Syntax.operator(formula);
    if (operator.isEmpty()) {
      return facts;
    }
    ExprOrOpArgNode[] args = ((OpApplNode) formula).getArgs();
    switch (operator) {
      case "$ConjList": case "\\land":
        for (ExprOrOpArgNode arg : args) {
          facts(arg, context).forEach(facts::putIfAbsent);
        }
        return facts;
      case "$DisjList": case "\\lor": case "$IfThenElse": case "=>":
        for (ExprOrOpArgNode arg : args) {
          for (Map.Entry<String, Shape> fact : facts(arg, context).entrySet()) {
            facts.merge(fact.getKey(), fact.getValue(), Shapes::union);
          }
        }
        return facts;
      case "$BoundedExists":
        return facts(args[0], shapes.bind((OpApplNode) formula, context));
      case "\\in": case "\\subseteq": case "=":
        String variable = syntax.variable(args[0], context);
        if (variable != null) {
          facts.put(variable, related(operator, shapes.of(args[1], context)));
        }
        return facts;
      default:
        return facts;
    }
  }

  private static Shape related(String operator, Shape right) {
    if (operator.equals("=")) {
      return right;
    }
    Shape element = Shapes.element(right);
    return operator.equals("\\in") ? element : Shapes.setOf(element);
  }
}
