#!/usr/bin/env bash
# From a log to a controller on an emulated Cortex-M4. It needs gcc-arm-none-eabi, libnewlib-dev and qemu-system-arm.
set -euo pipefail
cd "$(dirname "$0")"
out=${1:-obj}

# KOOPMAN_DLL names a tool that is built already.
koopman() {
    if [[ -n ${KOOPMAN_DLL:-} ]]; then dotnet "$KOOPMAN_DLL" "$@"; else dotnet run -c Release --project ../../src/KoopmanDsl.Cli -- "$@"; fi
}

koopman tune simulated-log.csv --inputs inflow --outputs level --limits inflow=0.2:1.1 --sample-time 1 -o "$out/Servo.koopman.json"
koopman export "$out/Servo.koopman.json" --to c --single -o "$out"

# No library is linked, so the controller cannot be using one.
flags=(-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 -std=c99 -Os -ffreestanding -fno-math-errno
    -Wall -Wextra -pedantic -Wdouble-promotion -Werror -I "$out")
arm-none-eabi-gcc "${flags[@]}" -c "$out/servo.c" -o "$out/servo.o"
arm-none-eabi-gcc "${flags[@]}" -nostdlib -T board.ld board.c main.c "$out/servo.o" -o "$out/firmware.elf"
arm-none-eabi-size "$out/servo.o" | awk 'NR == 2 { print "The controller takes " $1 " bytes of flash, and " $2 + $3 " of static RAM." }'

timeout 60 qemu-system-arm -machine mps2-an386 -nodefaults -display none -semihosting-config enable=on,target=native -kernel "$out/firmware.elf"
