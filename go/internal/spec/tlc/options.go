package tlc

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// optionVariables hold options for every JVM. It reads the last one after its command line.
var optionVariables = []string{"JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"}

var (
	optionInVariable = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|\S)+`)
	quotedPart       = regexp.MustCompile(`"([^"]*)"|'([^']*)'`)
	// These would replace what the JVM runs.
	reservedOption = regexp.MustCompile(`^(-cp|-classpath|--class-path|-jar|-m|--module|-Djava\.class\.path)($|=)`)
)

// CheckJavaOptions refuses what is no option, or takes the place of TLC.
func (o Options) CheckJavaOptions() error {
	for _, option := range o.JavaOptions {
		if !strings.HasPrefix(option, "-") || reservedOption.MatchString(option) {
			return fmt.Errorf("--java-option cannot be %q; give one option such as -Dname=value, and give jars with --lib", option)
		}
	}
	return nil
}

// AllJavaOptions returns the user's options, from the environment too. A later one overrules an earlier one.
func (o Options) AllJavaOptions() []string {
	from := func(variable string) (options []string) {
		for _, option := range optionInVariable.FindAllString(os.Getenv(variable), -1) {
			options = append(options, quotedPart.ReplaceAllString(option, "$1$2"))
		}
		return options
	}
	return slices.Concat(from(optionVariables[0]), from(optionVariables[1]), o.JavaOptions, from(optionVariables[2]))
}

// LibraryProperty returns the folders in which the JVM's options tell TLC to look for modules.
func (o Options) LibraryProperty() (folders []string) {
	for _, option := range o.AllJavaOptions() {
		if list, isLibrary := strings.CutPrefix(option, "-DTLA-Library="); isLibrary {
			folders = slices.DeleteFunc(filepath.SplitList(list), func(folder string) bool { return folder == "" })
		}
	}
	return folders
}
