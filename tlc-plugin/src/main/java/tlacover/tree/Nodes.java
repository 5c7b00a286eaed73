package tlacover.tree;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import tla2sany.semantic.APSubstInNode;
import tla2sany.semantic.AtNode;
import tla2sany.semantic.ExprNode;
import tla2sany.semantic.FormalParamNode;
import tla2sany.semantic.LabelNode;
import tla2sany.semantic.LetInNode;
import tla2sany.semantic.LevelNode;
import tla2sany.semantic.NumeralNode;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.OpArgNode;
import tla2sany.semantic.SemanticNode;
import tla2sany.semantic.StringNode;
import tla2sany.semantic.Subst;
import tla2sany.semantic.SubstInNode;
import tla2sany.semantic.SymbolNode;
import tla2sany.st.Location;
import tlacover.shape.Syntax;
import tlc2.value.impl.BoolValue;
import tlc2.value.impl.IntValue;
import tlc2.value.impl.ModelValue;
import tlc2.value.impl.SetEnumValue;
import tlc2.value.impl.StringValue;
import util.InternTable;
import util.UniqueString;

/** Numbers expressions from 1, each after its parts. go/internal/eval/tree describes their members. */
final class Nodes {
  final List<Json> all = new ArrayList<>();
  /** The strings and model values, in the order in which TLC has met them. */
  final Map<Integer, String> texts = new TreeMap<>();

  private final Map<SemanticNode, Integer> numbers = new IdentityHashMap<>();
  private final ToIntFunction<SymbolNode> symbols;

  Nodes(ToIntFunction<SymbolNode> symbols) {
    this.symbols = symbols;
    // A string that a step builds may be one of the spec's names, or one that a constant has built already.
    try {
      Field table = InternTable.class.getDeclaredField("table");
      table.setAccessible(true);
      for (UniqueString text : (UniqueString[]) table.get(UniqueString.internTbl)) {
        if (text != null) {
          texts.put(text.getTok(), text.toString());
        }
      }
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("its table of strings cannot be read", e);
    }
  }

  /** Returns 0 for null, which is the condition of OTHER. A LET leaves no trace, since its names are symbols. */
  int of(SemanticNode node) {
    if (node == null) {
      return 0;
    }
    if (node instanceof LetInNode) {
      return of(((LetInNode) node).getBody());
    }
    if (node instanceof LabelNode) {
      return of(((LabelNode) node).getBody());
    }
    if (!numbers.containsKey(node)) {
      Json json = describe(node);
      Location at = node.getLocation();
      json.text("module", at.source()).number("line", at.beginLine()).number("column", at.beginColumn());
      numbers.put(node, add(json));
    }
    return numbers.get(node);
  }

  /** Returns a node for a value of the config. */
  int ofValue(Object value) {
    if (value instanceof IntValue) {
      return add(kind("number").number("number", ((IntValue) value).val));
    }
    if (value instanceof BoolValue) {
      return add(kind("boolean").number("number", ((BoolValue) value).val ? 1 : 0));
    }
    if (value instanceof StringValue) {
      return add(text("string", ((StringValue) value).val));
    }
    if (value instanceof ModelValue) {
      return add(text("model", ((ModelValue) value).val));
    }
    if (!(value instanceof SetEnumValue)) {
      return add(kind("other").text("text", "an operator that the config gives as a table"));
    }
    List<Integer> elements = new ArrayList<>();
    for (int i = 0; i < ((SetEnumValue) value).elems.size(); i++) {
      elements.add(ofValue(((SetEnumValue) value).elems.elementAt(i)));
    }
    return add(kind("set").list("args", elements));
  }

  private Json describe(SemanticNode node) {
    if (node instanceof NumeralNode) {
      return kind("number").number("number", ((NumeralNode) node).val());
    }
    if (node instanceof StringNode) {
      return text("string", ((StringNode) node).getRep());
    }
    if (node instanceof AtNode) {
      return withLevel(kind("at"), (LevelNode) node);
    }
    if (node instanceof OpArgNode) {
      return kind("operator").number("symbol", symbols.applyAsInt(((OpArgNode) node).getOp()));
    }
    if (node instanceof SubstInNode) {
      return instance((LevelNode) node, ((SubstInNode) node).getSubsts(), ((SubstInNode) node).getBody());
    }
    if (node instanceof APSubstInNode) {
      return instance((LevelNode) node, ((APSubstInNode) node).getSubsts(), ((APSubstInNode) node).getBody());
    }
    return node instanceof OpApplNode
        ? application((OpApplNode) node)
        : kind("other").text("text", "a real number or a part of a proof");
  }

  private Json application(OpApplNode node) {
    List<Json> binders = new ArrayList<>();
    if (node.getUnbdedQuantSymbols() != null) {
      binders.add(new Json().list("names", names(node.getUnbdedQuantSymbols())));
    }
    ExprNode[] sets = node.getBdedQuantBounds();
    for (int i = 0; i < sets.length; i++) {
      binders.add(new Json().list("names", names(node.getBdedQuantSymbolLists()[i]))
          .flag("tuple", node.isBdedQuantATuple()[i]).number("set", of(sets[i])));
    }
    List<Integer> args = new ArrayList<>();
    for (SemanticNode argument : node.getArgs()) {
      args.add(of(argument));
    }
    return withLevel(kind("apply"), node)
        .number("symbol", symbols.applyAsInt(node.getOperator())).list("args", args).list("binders", binders);
  }

  private Json instance(LevelNode node, Subst[] substitutions, SemanticNode body) {
    List<Integer> names = new ArrayList<>();
    List<Integer> args = new ArrayList<>();
    for (Subst substitution : substitutions) {
      names.add(symbols.applyAsInt(substitution.getOp()));
      args.add(of(substitution.getExpr()));
    }
    args.add(of(body));
    return withLevel(kind("instance"), node).list("names", names).list("args", args);
  }

  private Json withLevel(Json json, LevelNode node) {
    // SANY gives no level to a few nodes of its own making, such as the path in an EXCEPT.
    if (node.levelChecked == 0) {
      return json;
    }
    List<SymbolNode> parameters = new ArrayList<>(node.getLevelParams());
    parameters.sort(Syntax.SOURCE_ORDER);
    List<Integer> numbered = new ArrayList<>();
    parameters.forEach(parameter -> numbered.add(symbols.applyAsInt(parameter)));
    Collections.sort(numbered);
    return json.number("level", node.getLevel()).list("raisedBy", numbered);
  }

  List<Integer> names(FormalParamNode[] parameters) {
    List<Integer> names = new ArrayList<>();
    for (FormalParamNode parameter : parameters) {
      names.add(symbols.applyAsInt(parameter));
    }
    return names;
  }

  private Json text(String kind, UniqueString text) {
    texts.put(text.getTok(), text.toString());
    return kind(kind).text("text", text.toString());
  }

  private static Json kind(String kind) {
    return new Json().text("kind", kind);
  }

  private int add(Json json) {
    all.add(json);
    return all.size();
  }
}
