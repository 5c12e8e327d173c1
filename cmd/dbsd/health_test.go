package main

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/internal/console"
)

func TestHealth(t *testing.T) {
	alive, err := console.Listen(console.Settings{Listen: "127.0.0.1:0"}, new(provisionStation))
	if err != nil {
		t.Fatal(err)
	}
	defer alive.Close()
	bare, _, _ := strings.Cut(alive.URL(), "/#")
	answering := func(status int) *httptest.Server {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) }))
		t.Cleanup(server.Close)
		return server
	}
	frozen, other, gone := answering(http.StatusServiceUnavailable), answering(http.StatusOK), answering(http.StatusOK)
	gone.Close()

	for _, test := range []struct {
		url, stdout, fault string
		badInput           bool
	}{
		{alive.URL(), "ok\n", "", false},
		{bare, "ok\n", "", false},
		{frozen.URL, "", "its loop has stopped", false},
		{other.URL, "", "is not dbsd", false},
		{gone.URL, "", "is not running", false},
		{"nonsense", "", "looks like http://", true},
	} {
		var stdout strings.Builder
		cmd := newHealthCommand()
		cmd.SilenceUsage = true
		cmd.SetArgs([]string{"--url", test.url})
		cmd.SetOut(&stdout)
		cmd.SetErr(io.Discard)
		err := cmd.ExecuteContext(t.Context())
		if stdout.String() != test.stdout || (err == nil) != (test.fault == "") ||
			!strings.Contains(fmt.Sprint(err), test.fault) || errors.As(err, new(inputError)) != test.badInput {
			t.Errorf("%s: printed %q with the error %v; want %q and %q", test.url, &stdout, err, test.stdout, test.fault)
		}
	}
}
