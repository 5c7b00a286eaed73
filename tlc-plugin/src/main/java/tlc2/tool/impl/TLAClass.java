package tlc2.tool.impl;

import java.io.File;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import tlacover.community.OverrideIndex;
import tlc2.output.EC;
import tlc2.overrides.ITLCOverrides;
import util.Assert;
import util.FilenameToStream;

/**
 * Shadows the class through which TLC finds Java overrides, to add the plugin's. TLC 1.7 takes only
 * one index of overrides, whose name is fixed, and a user's jar may have that.
 */
public class TLAClass {
  private static final String DEFAULT_INDEX = "tlc2.overrides.TLCOverrides";

  private final String standardPackage;
  private final FilenameToStream resolver;

  public TLAClass(String standardPackage, FilenameToStream resolver) {
    this.standardPackage = standardPackage;
    this.resolver = resolver;
  }

  /** Returns the class of a module or an index, or null. TLC makes an instance of an index before it asks for another. */
  public Class<?> loadClass(String name) {
    try {
      Class<?> found = find(name);
      if (found == null) {
        found = load(TLAClass.class.getClassLoader(), standardPackage + "." + name);
      }
      boolean isIndex = found == null ? name.equals(DEFAULT_INDEX) : ITLCOverrides.class.isAssignableFrom(found);
      return isIndex ? OverrideIndex.around(found) : found;
    } catch (LinkageError | MalformedURLException e) {
      Assert.fail(EC.TLC_ERROR_REPLACING_MODULES, new String[] {name, e.getMessage() == null ? e.toString() : e.getMessage()});
      return null;
    }
  }

  /** A class may also lie where TLC looks for modules. */
  private Class<?> find(String name) throws MalformedURLException {
    File file = resolver == null ? null : resolver.resolve(name + ".class", false);
    URL[] folders = file == null ? new URL[0] : new URL[] {file.getAbsoluteFile().getParentFile().toURI().toURL()};
    return load(new URLClassLoader(folders, TLAClass.class.getClassLoader()), name);
  }

  private static Class<?> load(ClassLoader loader, String name) {
    try {
      return Class.forName(name, true, loader);
    } catch (ClassNotFoundException e) {
      return null;
    }
  }
}
