package campaign

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

const brokenGateVariable = "DBSD_TEST_GATE_IS_BROKEN"

// TestBrokenGateFailsTheCampaign builds itself again with a gate that allows every move. Routing
// is left whole, so this shows both that the gate is needed and that the judge notices its loss.
func TestBrokenGateFailsTheCampaign(t *testing.T) {
	if os.Getenv(brokenGateVariable) != "" {
		report := Run(t.Context(), Settings{FirstSeed: 1, Hours: 10})
		for _, failure := range report.Failures {
			t.Log(failure.Headline())
		}
		t.Logf("%d of %d seeds failed", len(report.Failures), report.Seeds)
		return
	}
	goTool, err := exec.LookPath("go")
	if err != nil {
		t.Skip("needs the go command")
	}
	gate, err := filepath.Abs("../../../fleet/internal/gate/gate.go")
	if err != nil {
		t.Fatal(err)
	}
	source, err := os.ReadFile(gate)
	if err != nil {
		t.Fatal(err)
	}
	verdict := regexp.MustCompile(`func \(g \*Gate\) judge\(.*\) Verdict \{\n`)
	if !verdict.Match(source) {
		t.Fatalf("%s has no judge method to break", gate)
	}

	broken, overlay := filepath.Join(t.TempDir(), "gate.go"), filepath.Join(t.TempDir(), "overlay.json")
	replace, _ := json.Marshal(map[string]map[string]string{"Replace": {gate: broken}})
	for path, data := range map[string][]byte{broken: verdict.ReplaceAll(source, []byte("${0}return Verdict{}\n")), overlay: replace} {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.CommandContext(t.Context(), goTool, "test", "-overlay", overlay, "-vet=off", "-count=1", "-v", "-run", t.Name(), ".")
	cmd.Env = append(os.Environ(), brokenGateVariable+"=1")
	out, err := cmd.CombinedOutput()
	t.Logf("%s", out)
	if err != nil || !regexp.MustCompile(`broke the (separation|berth) rule`).Match(out) {
		t.Errorf("the campaign did not see vehicles sent at each other (%v)", err)
	}
}
