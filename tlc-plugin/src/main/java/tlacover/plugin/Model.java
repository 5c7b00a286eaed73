package tlacover.plugin;

import com.google.protobuf.ByteString;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import tla2sany.semantic.LevelConstants;
import tla2sany.semantic.ModuleNode;
import tla2sany.semantic.OpDeclNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SemanticNode;
import tlacover.label.ActionCatalog;
import tlacover.label.NamingRule;
import tlacover.proto.Stream.Declaration;
import tlacover.proto.Stream.Request;
import tlacover.proto.Stream.Schema;
import tlacover.proto.Stream.Tree;
import tlacover.proto.Stream.Values;
import tlacover.reach.Overrides;
import tlacover.reach.Reach;
import tlacover.reach.Reached;
import tlacover.shape.Constants;
import tlacover.shape.ExpressionShapes;
import tlacover.shape.Syntax;
import tlacover.shape.TypeOkReader;
import tlacover.tree.Marks;
import tlacover.tree.TreeWriter;
import tlc2.tool.Action;
import tlc2.tool.impl.ObservedTool;
import tlc2.util.Context;
import tlc2.util.Vect;
import tlc2.value.impl.ModelValue;
import tlc2.value.impl.Value;

/** What is read from a spec and its config before any state is computed. */
final class Model {
  final Variables variables;
  final Observed observed;
  final View view;
  final ActionCatalog catalog;
  /** The definitions that the config's clauses lead to. */
  final Reached reached;
  final List<String> notices = new ArrayList<>();
  private final List<String> initialOnly = new ArrayList<>();
  private final TreeWriter tree;
  private final Marks marks;
  private final Constants constants;
  private final ExpressionShapes shapes;

  Model(ObservedTool tool, Request request) throws Refusal {
    if (tool.getNextStateSpec() == null || tool.getInitStateSpec().size() == 0) {
      throw new Refusal("the config names no behaviour. Give it SPECIFICATION, or INIT and NEXT.");
    }
    ModuleNode root = tool.getSpecProcessor().getRootModule();
    Syntax syntax = new Syntax(tool);
    Overrides overrides = new Overrides(tool, request.getOverridesList());
    observed = new Observed(tool, overrides, request.getObservedList());
    Reach reach = new Reach(tool, overrides);
    tree = new TreeWriter(tool, overrides, reach);
    reached = reach.fromConfig(request.getNamedList());
    refuseIf(overrides.ignored(reached, notices::add));
    refuseIf(reached.placeholders(notices::add));
    readProperties(tool, overrides);
    variables = new Variables(root);
    view = new View(tool.getViewSpec(), syntax, variables);
    constants = new Constants(tool, root);
    shapes = new ExpressionShapes(syntax, constants);
    TypeOkReader reader = new TypeOkReader(syntax, shapes);
    for (SemanticNode assumption : tool.getAssumptions()) {
      reader.readAssumption(assumption);
    }
    typeInvariants(root, request.getTypeInvariant()).forEach(reader::read);
    notices.addAll(reader.notices());
    for (int i = 0; i < tool.getInitStateSpec().size(); i++) {
      Action init = tool.getInitStateSpec().elementAt(i);
      reader.readInit(init.pred, init.con);
    }

    Set<String> listed = new TreeSet<>(request.getActionsList());
    NamingRule rule = new NamingRule(syntax, Set.copyOf(listed));
    catalog = new ActionCatalog(tool, syntax, shapes, rule, reach);
    refuseIf(catalog.refusal());
    notices.addAll(catalog.notices());
    List<String> actions = new ArrayList<>();
    catalog.describe().forEach(action -> actions.add(action.getName()));
    actions.removeIf(String::isEmpty);
    actions.forEach(listed::remove);
    if (!listed.isEmpty()) {
      throw new Refusal("these are listed as actions, but Next does not reach them, or only inside"
          + " another listed action: " + String.join(", ", listed) + ". Correct the list.");
    }
    marks = new Marks(request, overrides, actions);
    refuseIf(marks.refusal());
  }

  private static void refuseIf(String reason) throws Refusal {
    if (reason != null) {
      throw new Refusal(reason);
    }
  }

  private void readProperties(ObservedTool tool, Overrides overrides) {
    Vect<?> names = tool.getModelConfig().getProperties();
    for (int i = 0; i < names.size(); i++) {
      String name = names.elementAt(i).toString();
      OpDefNode property = overrides.definitionOf(name);
      if (property != null && property.getLevel() == LevelConstants.VariableLevel) {
        initialOnly.add(name);
        notices.add("the property " + name + " has no temporal operator, so TLC checks it only in"
            + " the initial states. To check it in every state, name it after INVARIANT.");
      }
    }
  }

  /** Returns the constants, without those like None = None, which tell a driver nothing. */
  private Map<OpDeclNode, Value> driverConstants() {
    Map<OpDeclNode, Value> values = new LinkedHashMap<>(constants.values());
    values.entrySet().removeIf(entry -> entry.getValue() instanceof ModelValue
        && entry.getValue().toString().equals(entry.getKey().getName().toString()));
    return values;
  }

  Tree tree() {
    String json = tree.write(variables.declarations, observed.definitions.values(),
        driverConstants().keySet(), catalog.signatures(), marks, TlcLine.ordersByKeysFirst());
    return Tree.newBuilder().setJson(ByteString.copyFromUtf8(json))
        .addAllActions(catalog.describe()).addAllCandidates(catalog.describeAll()).build();
  }

  Schema schema() {
    Schema.Builder schema = Schema.newBuilder();
    for (String name : variables.names()) {
      schema.addVariables(Declaration.newBuilder().setName(name).setShape(shapes.ofVariable(name)));
    }
    observed.definitions.forEach((name, definition) -> schema.addVariables(Declaration.newBuilder()
        .setName(name).setShape(shapes.of(definition.getBody(), Context.Empty)).setObserved(true)));
    ValueEncoder encoder = new ValueEncoder();
    Varints data = new Varints();
    driverConstants().forEach((constant, value) -> {
      String name = constant.getName().toString();
      schema.addConstants(
          Declaration.newBuilder().setName(name).setShape(shapes.ofConstant(constant)));
      encoder.writeOrDescribe(value, data);
    });
    return schema
        .setConstantValues(
            Values.newBuilder().addAllStrings(encoder.takeStrings()).setData(data.take()))
        .addAllHidden(view.hidden())
        .addAllDomains(constants.domains())
        .addAllRandom(reached.random())
        .addAllInitialOnly(initialOnly)
        .build();
  }

  private static List<OpDefNode> typeInvariants(ModuleNode root, String name) throws Refusal {
    if (name.isEmpty()) {
      return TypeOkReader.candidates(root);
    }
    List<OpDefNode> named = new ArrayList<>(List.of(root.getOpDefs()));
    named.removeIf(definition -> !definition.getName().equals(name) || definition.getArity() > 0);
    if (named.isEmpty()) {
      throw new Refusal("the type invariant " + name + " is not defined in " + root.getName()
          + ". Name a definition without parameters.");
    }
    return named;
  }
}
