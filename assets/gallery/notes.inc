; Tunes are written a byte a step: a note from C2 to B7 (Fs4 is F sharp), _ to hold, x to stop.

_       equ 0
x       equ 0FFh

%macro name_notes 12
    %assign note 1
    %assign octave 2
    %rep 6
        %rep 12
            %1%[octave] equ note
            %assign note note + 1
            %rotate 1
        %endrep
        %assign octave octave + 1
    %endrep
%endmacro
        name_notes C, Cs, D, Ds, E, F, Fs, G, Gs, A, As, B

; A word for each note, after one for none: what to divide a clock of this many hertz by.
%macro divisors 1
        dw 0
    %assign microhertz 65406391
    %rep 6 * 12
        dw (%1 * 1000000 + microhertz / 2) / microhertz
        %assign microhertz microhertz * 1059463094 / 1000000000
    %endrep
%endmacro

; Counts a frame of the tune, which has STEPS steps of STEP_FRAMES each. Gives the step in SI, and
; sets the zero flag if it has just begun.
count_beat:
        mov si, [step]
        inc byte [step_age]
        cmp byte [step_age], STEP_FRAMES
        jne .done
        inc si
        cmp si, STEPS
        jb .begin
        xor si, si
.begin: mov [step], si
        and byte [step_age], 0
.done:  ret

step:   dw STEPS - 1
step_age:
        db STEP_FRAMES - 1
