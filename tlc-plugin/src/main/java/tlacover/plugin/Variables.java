package tlacover.plugin;

import java.util.ArrayList;
import java.util.List;
import tla2sany.semantic.ModuleNode;
import tla2sany.semantic.OpDeclNode;
import tlacover.shape.Syntax;
import tlc2.tool.TLCState;
import tlc2.util.FP64;
import tlc2.value.impl.Value;
import util.UniqueString;

/** The spec's variables, in source order. */
final class Variables {
  final List<OpDeclNode> declarations;
  private final UniqueString[] names;

  Variables(ModuleNode root) {
    declarations = new ArrayList<>(List.of(root.getVariableDecls()));
    declarations.sort(Syntax.SOURCE_ORDER);
    names = declarations.stream().map(OpDeclNode::getName).toArray(UniqueString[]::new);
  }

  int count() {
    return names.length;
  }

  List<String> names() {
    List<String> texts = new ArrayList<>();
    for (UniqueString name : names) {
      texts.add(name.toString());
    }
    return texts;
  }

  Value value(TLCState state, int variable) {
    return (Value) state.lookup(names[variable]);
  }

  TLCState state(Value[] values) {
    TLCState state = TLCState.Empty.createEmpty();
    for (int i = 0; i < names.length; i++) {
      state.bind(names[i], values[i]);
    }
    return state;
  }

  List<Value> values(TLCState state) {
    List<Value> values = new ArrayList<>();
    for (int i = 0; i < names.length; i++) {
      values.add(value(state, i));
    }
    return values;
  }

  /** Returns a fingerprint of all the variables, whatever the VIEW. */
  long fingerprint(TLCState state) {
    long fingerprint = FP64.New();
    for (int i = 0; i < names.length; i++) {
      fingerprint = value(state, i).fingerPrint(fingerprint);
    }
    return fingerprint;
  }
}
