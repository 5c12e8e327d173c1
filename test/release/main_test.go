package release

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

var writeFor = flag.String("write", "", "write this code's answers into testdata/`RELEASE`/answers")

// binary is today's dbsd.
var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "dbsd-release")
	if err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
	binary = filepath.Join(dir, "dbsd")
	code := 1
	if out, err := exec.Command("go", "build", "-o", binary, "github.com/dbsd-project/dbsd/cmd/dbsd").CombinedOutput(); err != nil {
		fmt.Printf("building dbsd: %v\n%s", err, out)
	} else {
		code = m.Run()
	}
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

// fixture is a test's own copy of one release's folder.
type fixture struct {
	*testing.T
	release, dir string
}

func eachRelease(t *testing.T, test func(fixture)) {
	releases, err := os.ReadDir("testdata")
	if err != nil || len(releases) == 0 {
		t.Fatalf("testdata holds no release: %v", err)
	}
	for _, release := range releases {
		t.Run(release.Name(), func(t *testing.T) {
			f := fixture{t, release.Name(), t.TempDir()}
			f.must(os.CopyFS(f.dir, os.DirFS(filepath.Join("testdata", f.release))))
			test(f)
		})
	}
}

func (f fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f fixture) path(name string) string { return filepath.Join(f.dir, name) }

func (f fixture) read(name string) []byte {
	f.Helper()
	data, err := os.ReadFile(f.path(name))
	f.must(err)
	return data
}

// answer returns what the release answered. With -write, today's code is that release.
func (f fixture) answer(name string, today []byte) []byte {
	if *writeFor != f.release {
		return f.read("answers/" + name)
	}
	f.must(os.WriteFile(filepath.Join("testdata", f.release, "answers", name), today, 0o644))
	return today
}

// command ignores the settings of whoever runs the tests.
func (f fixture) command(args ...string) *exec.Cmd {
	cmd := exec.Command(binary, args...)
	cmd.Dir = f.dir
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "DBSD_") })
	return cmd
}

// dbsd runs a command that must succeed, and returns its standard output.
func (f fixture) dbsd(args ...string) []byte {
	f.Helper()
	var stderr bytes.Buffer
	cmd := f.command(args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		f.Fatalf("dbsd %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return out
}

// start runs a command until the test ends, with all its output in the file output.
func (f fixture) start(cmd *exec.Cmd) {
	output, err := os.Create(f.path("output"))
	f.must(err)
	defer output.Close()
	cmd.Stdout = output
	cmd.Stderr = output
	f.must(cmd.Start())
	f.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		if f.Failed() {
			f.Logf("dbsd printed:\n%s", f.read("output"))
		}
	})
}

func (f fixture) await(what string, done func() bool) {
	f.Helper()
	deadline := time.Now().Add(time.Minute)
	for !done() {
		if time.Now().After(deadline) {
			f.Fatalf("waited in vain for %s", what)
		}
		time.Sleep(50 * time.Millisecond)
	}
}
