package console

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/files/safefile"
)

func stateVia(t *testing.T, settings Settings) error {
	client, err := NewClient(settings)
	if err == nil {
		_, err = client.State(t.Context())
	}
	return err
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want one with %q", err, part)
	}
}

func TestTheDataDirectoryLeadsToTheDaemon(t *testing.T) {
	settings := Settings{Listen: "127.0.0.1:0", DataDir: filepath.Join(t.TempDir(), "new")}
	wantError(t, stateVia(t, settings), "not running")

	first := serve(t, settings, newStation())
	if err := stateVia(t, settings); err != nil {
		t.Fatal(err)
	}
	wantError(t, stateVia(t, Settings{DataDir: settings.DataDir, Token: "another"}), "does not take this token")
	path := filepath.Join(settings.DataDir, tokenFile)
	if info, err := os.Stat(path); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the token file: %v, %v", info, err)
	}
	if err := first.Close(); err != nil {
		t.Fatal(err)
	}
	wantError(t, stateVia(t, settings), "not running")
	settings.Listen = strings.TrimPrefix(first.BaseURL(), "http://")
	wantError(t, stateVia(t, settings), "not running at "+first.BaseURL())

	if second := serve(t, settings, newStation()); second.settings.Token != first.settings.Token {
		t.Error("the token changed over a restart")
	}
}

func TestATokenFileAsEditorsSaveIt(t *testing.T) {
	dir := t.TempDir()
	for content, want := range map[string]string{"abc": "abc", "\ufeff abc \r\n": "abc", "\xff\xfea\x00b\x00": "ab", "\n": "", "a\nb": ""} {
		if err := safefile.Write(filepath.Join(dir, tokenFile), []byte(content)); err != nil {
			t.Fatal(err)
		}
		if got, err := loadOrCreateToken(dir); got != want || (err == nil) != (want != "") {
			t.Errorf("%q gives %q, %v; want %q", content, got, err, want)
		}
	}
}

func TestALinkCommandsAnyDroneName(t *testing.T) {
	s := serve(t, Settings{Command: func(_ context.Context, verb, drone string) error {
		return &fleet.Refusal{Reasons: []string{verb, drone}}
	}}, newStation())
	client, err := NewLinkClient(s.URL())
	if err != nil {
		t.Fatal(err)
	}
	for _, drone := range []string{"", "d1", "a/b?c#d é", ".."} {
		err := client.Command(t.Context(), "land", drone)
		if failure, ok := errors.AsType[*Failure](err); !ok || failure.Status != 409 || err.Error() != "refused: land; "+drone {
			t.Errorf("land %q: %v", drone, err)
		}
	}
	_, err = NewLinkClient(s.BaseURL())
	wantError(t, err, "#token=")
}

func TestAnotherServerIsNotTakenForSuccess(t *testing.T) {
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write([]byte("hello")) }))
	defer other.Close()
	client := newClient(address{URL: other.URL}, "token")
	wantError(t, client.Command(t.Context(), "hold", ""), "is not dbsd")
}

// selfSigned writes a key and its certificate into one file.
func selfSigned(t *testing.T) string {
	public, private, _ := ed25519.GenerateKey(nil)
	cert, certErr := x509.CreateCertificate(rand.Reader, &x509.Certificate{}, &x509.Certificate{}, public, private)
	key, keyErr := x509.MarshalPKCS8PrivateKey(private)
	both := append(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert})...)
	path := filepath.Join(t.TempDir(), "console.pem")
	if err := errors.Join(certErr, keyErr, os.WriteFile(path, both, 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTLSTrustsOnlyTheConfiguredCertificate(t *testing.T) {
	file := selfSigned(t)
	settings := Settings{DataDir: t.TempDir(), Token: "secret", CertFile: file, KeyFile: file}
	s := serve(t, settings, newStation())
	byConfig := Settings{Listen: strings.TrimPrefix(s.BaseURL(), "https://"), Token: "secret", CertFile: file}
	if err := errors.Join(stateVia(t, settings), stateVia(t, byConfig)); err != nil {
		t.Fatal(err)
	}
	byConfig.CertFile = selfSigned(t)
	wantError(t, stateVia(t, byConfig), "not the configured one")
}

func TestValidateNamesEveryFault(t *testing.T) {
	err := Settings{Listen: "8080", Token: "é", ReadToken: "é", KeyFile: "k", Tiles: "https://tiles.example"}.Validate()
	for _, part := range []string{"host:port", "ASCII", "must differ", "TLS needs both", "{z}"} {
		wantError(t, err, part)
	}
}
