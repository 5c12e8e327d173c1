package console

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/dbsd-project/dbsd/internal/files/safefile"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

// The console's files in the data directory.
const (
	tokenFile      = "token"
	addressFile    = "console.json"
	addressVersion = 1
)

// loadOrCreateToken returns the token kept in dir, and makes one the first time. With no dir it is not kept.
func loadOrCreateToken(dir string) (string, error) {
	if dir == "" {
		return rand.Text(), nil
	}
	token, err := readToken(dir)
	if errors.Is(err, fs.ErrNotExist) {
		token = rand.Text()
		err = safefile.Write(filepath.Join(dir, tokenFile), []byte(token+"\n"))
	}
	return token, err
}

func readToken(dir string) (string, error) {
	path := filepath.Join(dir, tokenFile)
	text, err := textfile.Read(path, 1)
	if err != nil {
		return "", fmt.Errorf("reading the token: %w", err)
	}
	token := strings.TrimSpace(text)
	if token == "" || !fitsHeader(token) {
		return "", fmt.Errorf("%s must hold one line of printable ASCII; delete it to have a new token made", path)
	}
	return token, nil
}

// address is where a running console really listens.
type address struct {
	Version    int    `json:"version"`
	URL        string `json:"url"`
	CertSHA256 string `json:"cert_sha256,omitempty"`
}

func (a address) store(dir string) error {
	if dir == "" {
		return nil
	}
	a.Version = addressVersion
	data, err := json.Marshal(a)
	if err != nil {
		return err
	}
	return safefile.Write(filepath.Join(dir, addressFile), append(data, '\n'))
}

// storedAddress returns the address left in dir, if a usable one is there.
func storedAddress(dir string) (address, bool) {
	var a address
	if dir == "" {
		return a, false
	}
	data, err := os.ReadFile(filepath.Join(dir, addressFile))
	ok := err == nil && json.Unmarshal(data, &a) == nil && a.Version == addressVersion && isURL(a.URL)
	return a, ok
}

func removeAddress(dir string) error {
	if dir == "" {
		return nil
	}
	if err := os.Remove(filepath.Join(dir, addressFile)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func fingerprint(der []byte) string {
	sum := sha256.Sum256(der)
	return hex.EncodeToString(sum[:])
}
