package alert

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestTheSafetyPageListsExactlyTheCodes(t *testing.T) {
	data, err := os.ReadFile("../../../docs/safety.md")
	if err != nil {
		t.Fatal(err)
	}
	_, page, _ := strings.Cut(string(data), "## Faults")
	page, _, _ = strings.Cut(page, "## Preflight")
	// The last cell of each table row, and the list of events.
	places := regexp.MustCompile(`(?m)[^|\n]*\|\r?$|^Other events:.*\n.*`).FindAllString(page, -1)
	listed := map[Code]bool{}
	for _, match := range regexp.MustCompile("`([a-z_]+)`").FindAllStringSubmatch(strings.Join(places, " "), -1) {
		listed[Code(match[1])] = true
	}
	// These are raised by the link and the daemon.
	others := []Code{"frames_corrupt", "endpoint_down", "planner_stalled", "broker_lost", "clock_step"}
	for k := range listed {
		if _, graded := severities[k]; !graded && !slices.Contains(others, k) {
			t.Errorf("the page lists %s, which is no code", k)
		}
	}
	source, err := os.ReadFile("codes.go")
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range regexp.MustCompile(`Code = "(\w+)"`).FindAllStringSubmatch(string(source), -1) {
		k := Code(match[1])
		if _, graded := severities[k]; !listed[k] || !graded {
			t.Errorf("%s is missing from the page, or has no severity", k)
		}
	}
}
