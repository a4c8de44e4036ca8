format: 1
build: [sh, -n, main.sh]
run: sh main.sh FILE
worker: false
