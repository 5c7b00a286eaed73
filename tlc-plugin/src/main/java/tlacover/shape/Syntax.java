package tlacover.shape;

import java.util.Comparator;
import java.util.Set;
import tla2sany.semantic.ASTConstants;
import tla2sany.semantic.ExprOrOpArgNode;
import tla2sany.semantic.FormalParamNode;
import tla2sany.semantic.LabelNode;
import tla2sany.semantic.LetInNode;
import tla2sany.semantic.ModuleNode;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.OpArgNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SemanticNode;
import tla2sany.semantic.Subst;
import tla2sany.semantic.SubstInNode;
import tla2sany.semantic.SymbolNode;
import tlc2.tool.coverage.CostModel;
import tlc2.tool.impl.ObservedTool;
import tlc2.util.Context;
import tlc2.value.impl.LazyValue;

/** Reads SANY's tree without evaluating it. Arguments stay unevaluated in TLC's own contexts. */
public final class Syntax {
  /** Orders nodes by where they stand in the source. */
  public static final Comparator<SemanticNode> SOURCE_ORDER =
      Comparator.<SemanticNode, String>comparing(node -> node.getLocation().source())
          .thenComparingInt(node -> node.getLocation().beginLine())
          .thenComparingInt(node -> node.getLocation().beginColumn());

  private static final Set<String> STANDARD_MODULES =
      Set.of("Naturals", "Integers", "Sequences", "FiniteSets", "TLC");

  /** An expression with the meaning of its free symbols. */
  public static final class Scoped {
    public final SemanticNode node;
    public final Context context;
    /** The definition that {@link #node} is the body of, or null. */
    public final OpDefNode definition;

    Scoped(SemanticNode node, Context context, OpDefNode definition) {
      this.node = node;
      this.context = context;
      this.definition = definition;
    }
  }

  private final ObservedTool tool;

  public Syntax(ObservedTool tool) {
    this.tool = tool;
  }

  /** Returns SANY's name for the built-in or standard operator that a node applies, or "". */
  public static String operator(SemanticNode node) {
    if (!(node instanceof OpApplNode)) {
      return "";
    }
    SymbolNode symbol = ((OpApplNode) node).getOperator();
    if (symbol.getKind() == ASTConstants.BuiltInKind) {
      return symbol.getName().toString();
    }
    if (symbol instanceof OpDefNode) {
      OpDefNode source = ((OpDefNode) symbol).getSource();
      ModuleNode module = source.getOriginallyDefinedInModuleNode();
      if (module != null && STANDARD_MODULES.contains(module.getName().toString())) {
        return source.getName().toString();
      }
    }
    return "";
  }

  /** Returns the operator of a node as TLC would look it up. */
  public Object resolve(SymbolNode symbol, Context context) {
    return tool.resolve(symbol, context);
  }

  /**
   * Goes one step into a LET, a label, an INSTANCE, a parameter or a user's definition. Returns null
   * for anything else.
   */
  public Scoped unfold(SemanticNode node, Context context) {
    if (node instanceof LetInNode) {
      return new Scoped(((LetInNode) node).getBody(), context, null);
    }
    if (node instanceof LabelNode) {
      return new Scoped(((LabelNode) node).getBody(), context, null);
    }
    if (node instanceof SubstInNode) {
      Context inner = context;
      for (Subst subst : ((SubstInNode) node).getSubsts()) {
        inner = inner.cons(subst.getOp(), suspend(subst.getExpr(), context));
      }
      return new Scoped(((SubstInNode) node).getBody(), inner, null);
    }
    if (!(node instanceof OpApplNode)) {
      return null;
    }
    OpApplNode application = (OpApplNode) node;
    String operator = operator(node);
    if (!operator.isEmpty()) {
      return operator.equals("$Nop") ? new Scoped(application.getArgs()[0], context, null) : null;
    }
    Object meaning = resolve(application.getOperator(), context);
    if (meaning instanceof LazyValue) {
      return new Scoped(((LazyValue) meaning).expr, ((LazyValue) meaning).con, null);
    }
    return meaning instanceof OpDefNode ? apply((OpDefNode) meaning, application, context) : null;
  }

  /** Returns the body of a definition with its parameters bound, or null if it is built in. */
  Scoped apply(OpDefNode definition, OpApplNode application, Context context) {
    if (definition.getBody() == null) {
      return null;
    }
    FormalParamNode[] parameters = definition.getParams();
    Context inner = context;
    for (int i = 0; i < parameters.length; i++) {
      inner = inner.cons(parameters[i], suspend(application.getArgs()[i], context));
    }
    return new Scoped(definition.getBody(), inner, definition);
  }

  /** Returns the name of the state variable that an expression stands for, or null. */
  public String variable(SemanticNode node, Context context) {
    Scoped inner = unfold(node, context);
    if (inner != null) {
      boolean hasParameters = inner.definition != null && inner.definition.getArity() > 0;
      return hasParameters ? null : variable(inner.node, inner.context);
    }
    if (node instanceof OpApplNode) {
      SymbolNode symbol = ((OpApplNode) node).getOperator();
      if (symbol.getKind() == ASTConstants.VariableDeclKind) {
        return symbol.getName().toString();
      }
    }
    return null;
  }

  private Object suspend(ExprOrOpArgNode argument, Context context) {
    if (argument instanceof OpArgNode) {
      return resolve(((OpArgNode) argument).getOp(), context);
    }
    return new LazyValue(argument, context, CostModel.DO_NOT_RECORD);
  }
}
