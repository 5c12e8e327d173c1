package relay

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/dbsd-project/dbsd/internal/agent/nettest"
)

// builtVariable hands the binary to the copy of this process that runs in the namespace.
const builtVariable = "RELAY_BUILT_DBSD"

func dbsd(arguments ...string) *exec.Cmd { return exec.Command(os.Getenv(builtVariable), arguments...) }

func TestMain(m *testing.M) {
	if nettest.Isolated() {
		os.Exit(nettest.Main(m))
	}
	code, err := buildAndRun(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	os.Exit(code)
}

func buildAndRun(m *testing.M) (int, error) {
	dir, err := os.MkdirTemp("", "dbsd-relay")
	if err != nil {
		return 1, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "dbsd")
	if out, err := exec.Command("go", "build", "-o", path, "../../cmd/dbsd").CombinedOutput(); err != nil {
		return 1, fmt.Errorf("building dbsd: %w\n%s", err, out)
	}
	if err := os.Setenv(builtVariable, path); err != nil {
		return 1, err
	}
	return nettest.Main(m), nil
}

// TestRelay runs everything at once, whatever -parallel says: the tests mostly wait.
func TestRelay(t *testing.T) {
	var all sync.WaitGroup
	for name, test := range map[string]func(*testing.T){
		"whole-loop":   testWholeLoop,
		"grants":       testGrants,
		"stale":        testStaleAllocation,
		"lost-broker":  testLostBroker,
		"exit":         testExit,
		"kill":         testKill,
		"bad-message":  testBadAllocation,
		"long-report":  testRefusedReport,
		"refusals":     testRefusals,
		"login":        testLogin,
		"uplink":       testUplink,
		"measurements": testMeasurements,
		"large-crowd":  testLargeCrowd,
	} {
		all.Go(func() { t.Run(name, test) })
	}
	all.Wait()
}
