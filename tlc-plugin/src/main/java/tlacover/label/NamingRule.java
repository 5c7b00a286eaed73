package tlacover.label;

import java.util.Set;
import tla2sany.semantic.ASTConstants;
import tla2sany.semantic.ExprNode;
import tla2sany.semantic.ExprOrOpArgNode;
import tla2sany.semantic.FormalParamNode;
import tla2sany.semantic.LevelConstants;
import tla2sany.semantic.LevelNode;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.OpArgNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SemanticNode;
import tla2sany.semantic.SubstInNode;
import tla2sany.semantic.SymbolNode;
import tlacover.shape.Syntax;
import tlacover.shape.Syntax.Scoped;
import tlc2.util.Context;
import tlc2.value.impl.LazyValue;

/**
 * Decides which operator names an edge. From Next it goes through anything to the first
 * action-level operator, and from there only through \/, \E, LET and INSTANCE; the last operator
 * entered is the action. A wrapper that takes an action as an argument is passed through.
 */
public final class NamingRule {
  /** How far the search for the action has come. */
  enum Phase {
    /** Inside [][...]_vars, before Next itself. */
    BEFORE_NEXT,
    SEARCHING,
    DESCENDING,
    /** In a wrapper, before its argument; then SEARCHING goes on. */
    WRAPPED_SEARCHING,
    WRAPPED_DESCENDING,
    /** The action is known. */
    SETTLED;

    boolean isWrapped() {
      return this == WRAPPED_SEARCHING || this == WRAPPED_DESCENDING;
    }

    Phase wrapped() {
      return unwrapped() == DESCENDING ? WRAPPED_DESCENDING : WRAPPED_SEARCHING;
    }

    Phase unwrapped() {
      return this == WRAPPED_DESCENDING || this == DESCENDING ? DESCENDING : SEARCHING;
    }

    /** Returns the phase past a formula that the descent does not go through. */
    Phase blocked() {
      return this == DESCENDING ? SETTLED : this == BEFORE_NEXT ? SEARCHING : this;
    }
  }

  private static final Set<String> TRANSPARENT =
      Set.of("$DisjList", "\\lor", "$BoundedExists", "$Nop");
  private static final Set<String> FORMULAS =
      Set.of("$DisjList", "\\lor", "$ConjList", "\\land", "$BoundedExists", "$BoundedForall", "=",
          "\\in", "=>", "UNCHANGED", "$AngleAct", "$SquareAct");
  private static final String COMPOSITION = "\\cdot";
  private static final int MAX_UNFOLDINGS = 64;

  private final Syntax syntax;
  private final Set<String> listed;

  /** If {@code listed} is not empty, the first of those operators to be entered is the action. */
  public NamingRule(Syntax syntax, Set<String> listed) {
    this.syntax = syntax;
    this.listed = listed;
  }

  /** Returns the definition that names the edge from {@code formula} on, or null. */
  OpDefNode named(Phase phase, SemanticNode formula, Context context) {
    OpDefNode definition = phase == Phase.SETTLED ? null : applied(formula, context);
    if (definition == null) {
      return null;
    }
    OpApplNode application = (OpApplNode) formula;
    if (isListed(application, definition)) {
      return definition;
    }
    boolean isParameter = application.getOperator() instanceof FormalParamNode;
    boolean names = (listed.isEmpty() || phase == Phase.BEFORE_NEXT)
        && (isParameter || !phase.isWrapped())
        && !isLambda(definition)
        && (hasPrime(formula, context) || hasPrime(definition.getBody(), context))
        && !isWrapper(application, context);
    return names ? definition : null;
  }

  /** Returns the phase within an operator that {@link #named} accepted. */
  Phase within(Phase phase, OpApplNode application, OpDefNode definition) {
    if (isListed(application, definition)) {
      return Phase.SETTLED;
    }
    return phase == Phase.BEFORE_NEXT ? Phase.SEARCHING : Phase.DESCENDING;
  }

  /** Returns the phase past a formula that names nothing. */
  Phase past(Phase phase, SemanticNode formula, Context context) {
    if (phase == Phase.SETTLED || !(formula instanceof OpApplNode)) {
      return phase;
    }
    OpApplNode application = (OpApplNode) formula;
    SymbolNode symbol = application.getOperator();
    if (symbol.getKind() == ASTConstants.BuiltInKind) {
      if (symbol.getName().equals(COMPOSITION)) {
        // The two halves are one step, so neither can name it.
        return Phase.SETTLED;
      }
      boolean isTransparent = TRANSPARENT.contains(symbol.getName().toString());
      return isTransparent && phase != Phase.BEFORE_NEXT ? phase : phase.blocked();
    }
    if (!listed.isEmpty()) {
      return Phase.SEARCHING;
    }
    Object meaning = syntax.resolve(symbol, context);
    if (meaning instanceof LazyValue) {
      return isAction(formula, context, 0) ? phase.unwrapped() : phase.blocked();
    }
    if (meaning instanceof OpDefNode && isWrapper(application, context)) {
      return phase.wrapped();
    }
    boolean isActionLambda = meaning instanceof OpDefNode
        && isLambda((OpDefNode) meaning)
        && hasPrime(((OpDefNode) meaning).getBody(), context);
    return isActionLambda ? phase.unwrapped() : phase.blocked();
  }

  /** Returns the symbol that users know an action by: a config's override keeps the old name. */
  static SymbolNode symbol(OpApplNode application, OpDefNode definition) {
    SymbolNode written = application.getOperator();
    return written instanceof FormalParamNode ? definition : written;
  }

  /** Tells whether an expression mentions a primed variable, itself or through a parameter. */
  boolean hasPrime(SemanticNode expression, Context context) {
    return hasPrime(expression, context, 0);
  }

  private boolean hasPrime(SemanticNode expression, Context context, int depth) {
    if (expression instanceof SubstInNode) {
      // TLC makes such nodes of its own, which have no level.
      Scoped inner = syntax.unfold(expression, context);
      return hasPrime(inner.node, inner.context, depth);
    }
    LevelNode node = (LevelNode) expression;
    if (node.getLevel() >= LevelConstants.ActionLevel) {
      return true;
    }
    for (SymbolNode parameter : node.getLevelParams()) {
      Object meaning = syntax.resolve(parameter, context);
      if (meaning instanceof LazyValue && depth < MAX_UNFOLDINGS) {
        if (hasPrime(((LazyValue) meaning).expr, ((LazyValue) meaning).con, depth + 1)) {
          return true;
        }
      } else if (isActionOperator(meaning)) {
        return true;
      }
    }
    return false;
  }

  private boolean isListed(OpApplNode application, OpDefNode definition) {
    return !listed.isEmpty()
        && listed.contains(symbol(application, definition).getName().toString());
  }

  private OpDefNode applied(SemanticNode formula, Context context) {
    if (!(formula instanceof OpApplNode)) {
      return null;
    }
    SymbolNode symbol = ((OpApplNode) formula).getOperator();
    if (symbol.getKind() == ASTConstants.BuiltInKind) {
      return null;
    }
    Object meaning = syntax.resolve(symbol, context);
    boolean isDefined = meaning instanceof OpDefNode && ((OpDefNode) meaning).getBody() != null;
    return isDefined ? (OpDefNode) meaning : null;
  }

  private boolean isWrapper(OpApplNode application, Context context) {
    for (ExprOrOpArgNode argument : application.getArgs()) {
      if (isActionArgument(argument, context)) {
        return true;
      }
    }
    return false;
  }

  /** Tells whether an argument is data, which a label can hold, and not an action or operator. */
  boolean isData(ExprOrOpArgNode argument, Context context) {
    return !(argument instanceof OpArgNode) && !isActionArgument(argument, context);
  }

  private boolean isActionArgument(ExprOrOpArgNode argument, Context context) {
    return argument instanceof OpArgNode
        ? isActionOperator(syntax.resolve(((OpArgNode) argument).getOp(), context))
        : isAction(argument, context, 0);
  }

  private static boolean isActionOperator(Object meaning) {
    ExprNode body = meaning instanceof OpDefNode ? ((OpDefNode) meaning).getBody() : null;
    while (body instanceof SubstInNode) {
      body = ((SubstInNode) body).getBody();
    }
    return body != null && body.getLevel() >= LevelConstants.ActionLevel;
  }

  /** Tells an action from a value such as x' + 1. */
  boolean isAction(SemanticNode expression, Context context) {
    return isAction(expression, context, 0);
  }

  private boolean isAction(SemanticNode expression, Context context, int depth) {
    if (depth > MAX_UNFOLDINGS || !hasPrime(expression, context)) {
      return false;
    }
    Scoped inner = syntax.unfold(expression, context);
    if (inner != null) {
      return isAction(inner.node, inner.context, depth + 1);
    }
    String operator = Syntax.operator(expression);
    if (!operator.equals("$IfThenElse") && !operator.equals("$Case") && !operator.equals("$Pair")) {
      return FORMULAS.contains(operator);
    }
    for (ExprOrOpArgNode part : ((OpApplNode) expression).getArgs()) {
      if (part != null && isAction(part, context, depth + 1)) {
        return true;
      }
    }
    return false;
  }

  private static boolean isLambda(OpDefNode definition) {
    return definition.getName().equals("LAMBDA");
  }
}
