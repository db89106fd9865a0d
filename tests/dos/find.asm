; Find first and find next, on an empty C:.
%include "check.inc"
attributes equ buffer + 15h
size    equ buffer + 1Ah
name    equ buffer + 1Eh
%macro make 2.nolist
        mov cx, %2
        works 3C00h, %1
        mov bx, ax
        works 3E00h
%endmacro
        mov dx, buffer
        dos 1A00h
        works 3900h, 'c:\d'
        make 'c:\d\a.txt', 0
        make 'c:\d\b.txt', 0
        make 'c:\d\h.txt', 2
        make 'c:\my disk.one', 8
        xor cx, cx
        fails 18, 4E00h, 'c:\*.*'
        fails 3, 4E00h, 'c:\e\*.*'
        mov cx, 8
        works 4E00h, 'c:\*.*'
        has name, 'MY DISK .ONE', 0
        works 4E00h, 'c:\d\*.*'
        is_byte [attributes], 28h
        mov cx, 10h
        works 4E00h, 'c:\d\*'
        has name, '.', 0
        works 4F00h
        has name, '..', 0
        fails 18, 4F00h
        mov cx, 2
        works 4E00h, 'c:\d\h.*'
        is_byte [attributes], 22h
        works 4E00h, 'c:\d\nul'
        is_byte [attributes], 40h

        xor cx, cx              ; a search survives another one, and deletions
        works 4E00h, 'c:\d\?.txt'
        has name, 'A.TXT', 0
        works 4100h, 'c:\d\a.txt'
        mov dx, buffer + 100h
        dos 1A00h
        works 4E00h, 'c:\d\*.*'
        mov dx, buffer
        dos 1A00h
        works 4F00h
        has name, 'B.TXT', 0
        fails 18, 4F00h

        works 3C00h, 'c:\d\open.new'
        mov bx, ax
        mov cx, 7
        works 4000h
        xor cx, cx
        works 4E00h, 'c:\d\*.new'
        is [size], 7

        works 4E00h, 'c:\d\*.*' ; past the limit of unfinished searches, the oldest ends
        mov dx, buffer + 100h
        dos 1A00h
        mov si, 1024
.again: works 4E00h, 'c:\d\*.*'
        dec si
        jnz .again
        works 4F00h
        mov dx, buffer
        dos 1A00h
        fails 18, 4F00h

        works 4300h, 'c:\command.com'
        works 4E00h
        works 3D00h
        passed
