; Plays three `voices` and the part `drums` on the Tandy's sound chip.

%include "notes.inc"

SOUND_CHIP      equ 0C0h
CHIP_HZ         equ 3579545 / 32
SET_PITCH       equ 80h                 ; plus NEXT_VOICE for each voice
SET_ATTENUATION equ 90h
NEXT_VOICE      equ 20h
NOISE           equ 3 * NEXT_VOICE
OFF             equ 15
ENVELOPE_FRAMES equ 16

; A drum is an attenuation to start from, and the noise register.
KICK            equ 1 << 4 | 2
SNARE           equ 2 << 4 | 5
HAT             equ 7 << 4 | 4

struc voice
.part:          resw 1
.envelope:      resw 1
.colours:       resw 1
.note:          resb 1
.age:           resb 1                  ; in frames, up to ENVELOPE_FRAMES
endstruc

; Call once a frame.
play_tune:
        call count_beat
        mov di, voices
        mov dl, 0
.voice: call play_voice
        add di, voice_size
        add dl, NEXT_VOICE
        cmp dl, NOISE
        jb .voice
        mov al, [drums + si]
        cmp byte [step_age], 0
        jne .fade
        cmp al, _
        je .fade
        aam 16
        mov [drum_attenuation], ah
        or al, SET_PITCH | NOISE
        out SOUND_CHIP, al
.fade:  mov al, [drum_attenuation]
        cmp al, OFF
        jb .audible
        mov al, OFF
.audible:
        mov [drum_attenuation], al
        add byte [drum_attenuation], 2
        or al, SET_ATTENUATION | NOISE
        out SOUND_CHIP, al
        ret

; Plays a frame of step SI of the voice at DI, whose bits on the chip are DL.
play_voice:
        cmp byte [step_age], 0
        jne .shape
        mov bx, [di + voice.part]
        mov bl, [bx + si]
        cmp bl, _
        je .shape
        mov [di + voice.note], bl
        mov byte [di + voice.age], 0
        cmp bl, x
        je .shape
        mov bh, 0
        shl bx, 1
        mov bx, [chip_divisors + bx]
        mov al, bl
        and al, 0Fh
        or al, SET_PITCH
        or al, dl
        out SOUND_CHIP, al
        xchg ax, bx
        mov cl, 4
        shr ax, cl
        out SOUND_CHIP, al
.shape: mov al, [di + voice.age]
        cmp al, ENVELOPE_FRAMES
        jae .done
        inc byte [di + voice.age]
        mov bx, [di + voice.envelope]
        xlatb
        cmp byte [di + voice.note], x
        jne .set
        mov al, OFF
.set:   or al, SET_ATTENUATION
        or al, dl
        out SOUND_CHIP, al
.done:  ret

silence:
        mov al, SET_ATTENUATION | OFF
.voice: out SOUND_CHIP, al
        add al, NEXT_VOICE
        jnc .voice
        ret

drum_attenuation:
        db OFF
chip_divisors:
        divisors CHIP_HZ
