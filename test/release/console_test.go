package release

import (
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/dbsd-project/dbsd/internal/console"
)

// After an upgrade, the new commands must find the old daemon that is still flying.
func TestCommandsFindTheStoredAddress(t *testing.T) {
	eachRelease(t, func(f fixture) {
		client, err := console.NewClient(console.Settings{Listen: "127.0.0.1:0", DataDir: f.path("data")})
		f.must(err)
		want := gjson.GetBytes(f.read("data/console.json"), "url").Str + "/#token=" + strings.TrimSpace(string(f.read("data/token")))
		if client.Link() != want {
			f.Errorf("the link is %s, not %s", client.Link(), want)
		}
	})
}
