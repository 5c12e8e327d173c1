package shape

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/internal/agent/message"
)

func TestLayouts(t *testing.T) {
	const a, b = `{"id":"a","ip":"10.0.0.1","rate_mbps":30}`, `{"id":"b","ip":"10.0.0.2","rate_mbps":10}`
	for payload, want := range map[string]string{
		`"terminals":[]`:                                                   "total 1-1, rest 0.05-1",
		`"terminals":[` + a + `,` + b + `]`:                                "total 40-40, a 30-40, b 10-40, rest 0.8-4",
		`"capacity_mbps":100,"terminals":[` + a + `]`:                      "total 100-100, a 30-100, rest 2-10",
		`"capacity_mbps":20,"terminals":[` + a + `,` + b + `]`:             "total 20-20, a 15-20, b 5-20, rest 0.4-2",
		`"terminals":[` + a + `,{"id":"no address","rate_mbps":10}]`:       "total 40-40, a 30-40, rest 10.8-40",
		`"terminals":[` + a + `,{"id":"c","ip":"10.0.0.3","rate_mbps":0}]`: "total 30-30, a 30-30, c 0.008-30, rest 0.6-3",
		`"terminals":[` + a + `,{"id":"c","ip":"10.0.0.1","rate_mbps":5}]`: "total 35-35, a 35-35, rest 0.7-3.5",
		`"terminals":[` + a + `],"relays":[{"id":"d1","ip":"10.9.0.1","terminals":[` + b + `]}]`: "total 30-30, a 30-30, rest 0.6-3, " +
			"d1total 11.5-11.5, d1b 11.5-11.5, d1rest 0.23-11.5",
	} {
		allocation, err := message.ParseAllocation([]byte("{" + payload + "}"))
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, c := range ForAllocation(allocation) {
			got = append(got, fmt.Sprintf("%s%s%s %.4g-%.4g", c.Relay, c.ID, map[Kind]string{Total: "total", Rest: "rest"}[c.Kind], c.RateMbps, c.CeilMbps))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s gives %s, not %s", payload, strings.Join(got, ", "), want)
		}
	}
}
