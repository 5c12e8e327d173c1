package ns3

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// build compiles a program of testdata. That takes far longer than a run, so the result is kept in the user's cache.
func build(t *testing.T, name string, modules ...string) string {
	t.Helper()
	library, _ := exec.Command("g++", "-print-file-name=libns3-core.so.37").Output()
	if !filepath.IsAbs(string(library)) {
		const text = "ns-3 3.37 is not installed: on Debian 12, apt-get install g++ libns3-dev"
		if os.Getenv("CI") == "true" {
			t.Fatal(text)
		}
		t.Skip(text)
	}
	source := filepath.Join("testdata", name+".cc")
	text, err := os.ReadFile(source)
	if err != nil {
		t.Fatal(err)
	}
	cache, err := os.UserCacheDir()
	if err != nil || os.MkdirAll(filepath.Join(cache, "dbsd-ns3"), 0o700) != nil {
		cache = t.TempDir()
	} else {
		cache = filepath.Join(cache, "dbsd-ns3")
	}
	program := filepath.Join(cache, fmt.Sprintf("%s-%.8x", name, sha256.Sum256(text)))
	if _, err := os.Stat(program); err == nil {
		return program
	}
	unfinished := fmt.Sprint(program, ".", os.Getpid())
	args := []string{"-std=c++17", source, "-o", unfinished}
	for _, module := range modules {
		args = append(args, "-lns3-"+module)
	}
	if out, err := exec.CommandContext(t.Context(), "g++", args...).CombinedOutput(); err != nil {
		t.Fatalf("compiling %s: %v\n%s", source, err, out)
	}
	if err := os.Rename(unfinished, program); err != nil {
		t.Fatal(err)
	}
	return program
}

func run(t *testing.T, program, input string, args ...string) string {
	t.Helper()
	var errors strings.Builder
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = t.TempDir()
	cmd.Stdin = strings.NewReader(input)
	cmd.Stderr = &errors
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", filepath.Base(program), err, &errors)
	}
	return string(out)
}
