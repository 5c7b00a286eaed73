package tlacover.shape;

import static tlacover.shape.Shapes.BOOLEAN;
import static tlacover.shape.Shapes.INTEGER;
import static tlacover.shape.Shapes.UNKNOWN;
import static tlacover.shape.Shapes.element;
import static tlacover.shape.Shapes.setOf;
import static tlacover.shape.Shapes.union;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import tla2sany.semantic.ASTConstants;
import tla2sany.semantic.ExprOrOpArgNode;
import tla2sany.semantic.FormalParamNode;
import tla2sany.semantic.NumeralNode;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SemanticNode;
import tla2sany.semantic.StringNode;
import tla2sany.semantic.SymbolNode;
import tlacover.community.OverrideIndex;
import tlacover.proto.Stream.Shape;
import tlacover.proto.Stream.Shape.Kind;
import tlacover.shape.Syntax.Scoped;
import tlc2.util.Context;
import tlc2.value.impl.OpValue;
import tlc2.value.impl.Value;

/**
 * Works out the shape of an expression's value from its text. The result is a hint: the command
 * checks it against every value in the graph, and fills in what is unknown from them.
 */
public final class ExpressionShapes {
  /** Bounds the work on one expression, since definitions are unfolded at each use. */
  private static final int MAX_VISITS = 50_000;

  private final Syntax syntax;
  private final Constants constants;
  private final Map<String, Shape> variables = new HashMap<>();
  private final Map<SymbolNode, Shape> assumedSets = new HashMap<>();
  private final Set<OpDefNode> unfolding = new HashSet<>();
  private int visits;

  public ExpressionShapes(Syntax syntax, Constants constants) {
    this.syntax = syntax;
    this.constants = constants;
  }

  public Shape of(SemanticNode node, Context context) {
    visits = 0;
    return shape(node, context);
  }

  public Shape ofVariable(String name) {
    return variables.getOrDefault(name, UNKNOWN);
  }

  public Shape ofConstant(SymbolNode constant) {
    visits = 0;
    Object meaning = syntax.resolve(constant, Context.Empty);
    String name = constant.getName().toString();
    return meaning instanceof OpDefNode
        ? Shapes.named(shape(((OpDefNode) meaning).getBody(), Context.Empty), name)
        : assumedSets.getOrDefault(constant, constants.shapeOf((Value) meaning, name));
  }

  void assume(SymbolNode constant, Shape set) {
    assumedSets.putIfAbsent(constant, Shapes.named(set, constant.getName().toString()));
  }

  void declare(String variable, Shape shape) {
    variables.putIfAbsent(variable, shape);
  }

  /** Returns the context with the shapes of the variables that a quantifier binds. */
  public Context bind(OpApplNode binder, Context context) {
    visits = 0;
    return bound(binder, context);
  }

  private Context bound(OpApplNode binder, Context context) {
    Context inner = context;
    FormalParamNode[][] groups = binder.getBdedQuantSymbolLists();
    for (int i = 0; i < groups.length; i++) {
      Shape element = element(shape(binder.getBdedQuantBounds()[i], context));
      for (int j = 0; j < groups[i].length; j++) {
        Shape index = Shapes.literal(Kind.INTEGER, Integer.toString(j + 1));
        boolean isTuple = binder.isBdedQuantATuple()[i];
        inner = inner.cons(groups[i][j], isTuple ? Shapes.apply(element, index) : element);
      }
    }
    return inner;
  }

  private Shape shape(SemanticNode node, Context context) {
    if (node == null || ++visits > MAX_VISITS) {
      return UNKNOWN;
    }
    if (node instanceof NumeralNode) {
      return Shapes.literal(Kind.INTEGER, Integer.toString(((NumeralNode) node).val()));
    }
    if (node instanceof StringNode) {
      return Shapes.literal(Kind.STRING, ((StringNode) node).getRep().toString());
    }
    Scoped inner = syntax.unfold(node, context);
    if (inner != null) {
      return unfolded(node, inner);
    }
    if (!(node instanceof OpApplNode)) {
      return UNKNOWN;
    }
    String operator = Syntax.operator(node);
    return operator.isEmpty()
        ? symbol((OpApplNode) node, context)
        : builtIn(operator, (OpApplNode) node, context);
  }

  private Shape unfolded(SemanticNode use, Scoped inner) {
    if (inner.definition == null) {
      return shape(inner.node, inner.context);
    }
    if (!unfolding.add(inner.definition)) {
      return UNKNOWN;
    }
    Shape result = shape(inner.node, inner.context);
    unfolding.remove(inner.definition);
    // With parameters, one definition gives many different sets.
    String name = ((OpApplNode) use).getOperator().getName().toString();
    return inner.definition.getArity() > 0
        ? result
        : Shapes.named(result, name.substring(name.lastIndexOf('!') + 1));
  }

  private Shape symbol(OpApplNode use, Context context) {
    SymbolNode symbol = use.getOperator();
    Object meaning = syntax.resolve(symbol, context);
    if (meaning instanceof Shape) {
      return (Shape) meaning;
    }
    if (symbol.getKind() == ASTConstants.VariableDeclKind) {
      return ofVariable(symbol.getName().toString());
    }
    if (!(meaning instanceof Value) || meaning instanceof OpValue) {
      return UNKNOWN;
    }
    if (assumedSets.containsKey(symbol)) {
      return assumedSets.get(symbol);
    }
    if (symbol instanceof OpDefNode && !constants.isAssigned(symbol)) {
      // TLC has evaluated this definition already, but only its text is free of the bounds.
      Shape written = unfolded(use, syntax.apply((OpDefNode) symbol, use, context));
      if (written.getKind() != Kind.UNKNOWN) {
        return written;
      }
    }
    String name = symbol.getName().toString();
    // What TLC has worked out from a definition may depend on a bound.
    return constants.isAssigned(symbol)
        ? constants.shapeOfUse((Value) meaning, name)
        : constants.shapeOf((Value) meaning, name);
  }

  private Shape builtIn(String operator, OpApplNode node, Context context) {
    ExprOrOpArgNode[] args = node.getArgs();
    switch (operator) {
      case "TRUE": case "FALSE": case "=": case "/=": case "<": case ">": case "\\leq":
      case "\\geq": case "\\in": case "\\notin": case "\\subseteq": case "\\lnot": case "\\land":
      case "\\lor": case "=>": case "\\equiv": case "$ConjList": case "$DisjList":
      case "$BoundedExists": case "$BoundedForall":
        return BOOLEAN;
      case "+": case "-": case "*": case "\\div": case "%": case "^": case "Len":
      case "Cardinality":
        return INTEGER;
      case "-.":
        return args[0] instanceof NumeralNode
            ? Shapes.literal(Kind.INTEGER, Integer.toString(-((NumeralNode) args[0]).val()))
            : INTEGER;
      case "'": case "Tail": case "SubSeq": case "SelectSeq": case "$Except":
        return shape(args[0], context);
      case "Append":
        return union(shape(args[0], context), Shapes.sequenceOf(shape(args[1], context), 1));
      case "Head":
        return Shapes.apply(shape(args[0], context), INTEGER);
      case "$FcnApply": case "$RcdSelect":
        return Shapes.apply(shape(args[0], context), shape(args[1], context));
      case "$IfThenElse":
        // The type of a Community Module's operator is read from its own definition.
        return OverrideIndex.isStandIn(args[1])
            ? shape(args[2], context)
            : union(shape(args[1], context), shape(args[2], context));
      case "$Case":
        List<Shape> arms = new ArrayList<>();
        for (ExprOrOpArgNode arm : args) {
          arms.add(shape(((OpApplNode) arm).getArgs()[1], context));
        }
        return union(arms);
      case "$BoundedChoose":
        return element(shape(node.getBdedQuantBounds()[0], context));
      case "$Tuple":
        return tuple(args, context, UnaryOperator.identity());
      case "$RcdConstructor":
        return record(args, context, UnaryOperator.identity());
      case "$FcnConstructor":
        FormalParamNode[][] keys = node.getBdedQuantSymbolLists();
        boolean hasOneKey = keys.length == 1 && keys[0].length == 1;
        Shape domain = hasOneKey ? shape(node.getBdedQuantBounds()[0], context) : UNKNOWN;
        return Shapes.function(domain, shape(args[0], bound(node, context)));
      default:
        return set(operator, node, context);
    }
  }

  private Shape set(String operator, OpApplNode node, Context context) {
    ExprOrOpArgNode[] args = node.getArgs();
    switch (operator) {
      case "BOOLEAN":
        return setOf(BOOLEAN);
      case "STRING":
        return setOf(Shapes.STRING);
      case "Nat": case "Int":
        return setOf(INTEGER);
      case "..":
        int first = args[0] instanceof NumeralNode ? ((NumeralNode) args[0]).val() : -1;
        Shape integers = setOf(INTEGER);
        return first == 0 || first == 1 ? integers.toBuilder().setBase(first).build() : integers;
      case "$SetEnumerate":
        List<Shape> elements = new ArrayList<>();
        for (ExprOrOpArgNode arg : args) {
          elements.add(shape(arg, context));
        }
        return setOf(union(elements));
      case "\\union":
        return setOf(union(element(shape(args[0], context)), element(shape(args[1], context))));
      case "\\intersect":
        return setOf(Shapes.narrowed(element(shape(args[0], context)), element(shape(args[1], context))));
      case "\\":
        return setOf(element(shape(args[0], context)));
      case "$SubsetOf":
        return setOf(element(shape(node.getBdedQuantBounds()[0], context)));
      case "$SetOfAll":
        return setOf(shape(args[0], bound(node, context)));
      case "SUBSET":
        return setOf(setOf(element(shape(args[0], context))));
      case "UNION":
        return setOf(element(element(shape(args[0], context))));
      case "DOMAIN":
        return Shapes.domain(shape(args[0], context));
      case "Seq":
        return setOf(Shapes.sequenceOf(element(shape(args[0], context)), 1));
      case "$SetOfFcns":
        return setOf(Shapes.function(shape(args[0], context), element(shape(args[1], context))));
      case "$SetOfRcds":
        return setOf(record(args, context, Shapes::element));
      case "$CartesianProd":
        return setOf(tuple(args, context, Shapes::element));
      default:
        return UNKNOWN;
    }
  }

  private Shape tuple(ExprOrOpArgNode[] args, Context context, UnaryOperator<Shape> part) {
    Shape.Builder tuple = Shape.newBuilder().setKind(Kind.TUPLE);
    for (ExprOrOpArgNode arg : args) {
      tuple.addParts(part.apply(shape(arg, context)));
    }
    return tuple.build();
  }

  private Shape record(ExprOrOpArgNode[] args, Context context, UnaryOperator<Shape> part) {
    Shape.Builder record = Shape.newBuilder().setKind(Kind.RECORD);
    for (ExprOrOpArgNode arg : args) {
      ExprOrOpArgNode[] pair = ((OpApplNode) arg).getArgs();
      record.addFields(((StringNode) pair[0]).getRep().toString());
      record.addParts(part.apply(shape(pair[1], context)));
    }
    return record.build();
  }
}
