// Python stands in for python.exe in scripts/try-windows, since Debian has no Python
// for Windows. It prints the file that its last argument names, with Windows line
// ends, and runs for ever if that file says "hang".
package main

import (
	"fmt"
	"os"
	"strings"
)

func main() {
	text, err := os.ReadFile(os.Args[len(os.Args)-1])
	if err != nil {
		fmt.Println("Python 3.12.0")
		return
	}
	script, _ := os.ReadFile("echo.py")
	for strings.Contains(string(script), "hang") && strings.Contains(string(text), "two") {
	}
	fmt.Print(strings.ReplaceAll(string(text), "\n", "\r\n"))
}
