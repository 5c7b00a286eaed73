package tlc2.tool.impl;

import util.FilenameToStream;

/** Shadows TLC's final class of this name, to which the workers of TLC 1.7 cast their tool. */
public final class FastTool extends ObservedTool {
  private static final long serialVersionUID = 1;

  public FastTool(String module, String config, FilenameToStream resolver) {
    super(module, config, resolver);
  }
}
