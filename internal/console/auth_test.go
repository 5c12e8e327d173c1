package console

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"
)

func TestEveryAPIRouteNeedsItsToken(t *testing.T) {
	s := serve(t, Settings{Command: func(context.Context, string, string) error {
		t.Error("a command got through")
		return nil
	}}, newStation())
	fill := strings.NewReplacer("{verb}", "launch", "{id}", "d1")
	for _, route := range append(s.routes(), route{pattern: "GET /api/v1/no-such-route"}) {
		line := fill.Replace(route.pattern)
		if !strings.Contains(line, " /api/") {
			continue
		}
		for _, wrong := range []string{"", "Bearer", "Bearer  ", "Bearer x", "Bearer " + operatorToken + "x", "Basic " + operatorToken, operatorToken} {
			expect(t, s, line, 401, "token", "Authorization", wrong)
		}
		expect(t, s, line+"?token="+viewerToken, 401, "token", "Authorization", "", "Cookie", "token="+viewerToken)
		if strings.HasPrefix(line, "POST") {
			expect(t, s, line, 403, "only watch", "Authorization", "Bearer "+viewerToken)
		}
	}
	expect(t, s, "GET /api/v1/session", 200, `"can_command":false`, "Authorization", "bearer "+viewerToken)
	expect(t, s, "GET /api/v1/session", 200, `"can_command":true`)
}

func TestNoReadTokenLetsNobodyIn(t *testing.T) {
	s := serve(t, Settings{DataDir: t.TempDir()}, newStation())
	expect(t, s, "GET /api/v1/state", 401, "token", "Authorization", "Bearer ")
}

func TestAnotherPageCannotCommand(t *testing.T) {
	var commands atomic.Int32
	s := serve(t, Settings{Hosts: []string{"gcs.example"}, Command: func(context.Context, string, string) error {
		commands.Add(1)
		return nil
	}}, newStation())
	const hold = "POST /api/v1/fleet/hold"
	expect(t, s, hold, 403, "another web page", "Origin", "http://other.example")
	expect(t, s, hold, 403, "another web page", "Origin", "null")
	expect(t, s, hold, 403, "another web page", "Sec-Fetch-Site", "same-site")
	expect(t, s, hold, 403, "other.example", "Host", "other.example", "Origin", "http://other.example")
	expect(t, s, "GET /metrics", 403, "http.hosts", "Host", "other.example:8080")
	expect(t, s, "GET /api/v1/fleet/hold", 405, "")
	if n := commands.Load(); n != 0 {
		t.Fatalf("%d commands got through", n)
	}
	expect(t, s, hold, 200, "accepted", "Origin", s.BaseURL())
	for _, host := range []string{"localhost:1", "[::1]:8080", "GCS.example"} {
		expect(t, s, hold, 200, "accepted", "Host", host)
	}

	for _, line := range []string{"GET /", "OPTIONS /api/v1/fleet/hold"} {
		response := open(t, s, line, "Origin", "http://other.example", "Access-Control-Request-Method", "POST")
		response.Body.Close()
		policy := response.Header.Get("Content-Security-Policy")
		if !strings.Contains(policy, "frame-ancestors 'none'") || strings.Contains(policy, "unsafe") {
			t.Errorf("%s has the policy %q", line, policy)
		}
		for name := range response.Header {
			if strings.HasPrefix(name, "Access-Control") || name == "Set-Cookie" {
				t.Errorf("%s answers with %s", line, name)
			}
		}
	}
}
