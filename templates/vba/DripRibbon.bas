Option Explicit
Option Private Module

' The ribbon's callbacks and Excel's events. Each only names to Python what was pressed.

Private ribbon As Object
Private pressedIn As String

Public Sub DripLoaded(ByVal loaded As IRibbonUI)
    Set ribbon = loaded
End Sub

Public Sub DripPress(ByVal control As IRibbonControl)
    DripSend control.ID
End Sub

Public Sub DripComputeLabel(ByVal control As IRibbonControl, ByRef label As Variant)
    label = "Compute"
    On Error Resume Next
    label = DripButtonFor(DripSheet(ActiveWorkbook, "Input").Range("task").Value)
End Sub

Public Sub DripExplain(ByVal control As IRibbonControl)
    Dim message As String
    If ActiveCell Is Nothing Then
        message = "Select a cell that shows an error, and press this again."
    ElseIf Not IsError(ActiveCell.Value) Then
        message = "This cell shows no error. Select one that does, and press this again."
    ElseIf InStr(1, ActiveCell.Formula, ".xlam", vbTextCompare) > 0 Then
        message = "This formula is linked to the add-in of another computer. " & _
            "Choose Data, Workbook Links, Change Source, and pick " & ThisWorkbook.FullName
    Else
        message = DripMessageOf(ActiveCell)
    End If
    If message = "" Then
        message = "No DRIP function fails in this cell. For #SPILL!, clear the cells below it and to its right; " & _
            "otherwise select the cell that the error comes from."
    End If
    DripSay message
End Sub

Public Sub DripSheetOpened(ByVal sheet As Object)
    Dim banner As String
    DripRelabel
    If Not (DripIsSheet(sheet, "Computations") Or DripIsSheet(sheet, "Summary")) Then Exit Sub
    On Error Resume Next
    banner = DripSheet(sheet.Parent, "Solved").Range("B1").Value
    On Error GoTo 0
    If banner <> "" And sheet.Parent Is ActiveWorkbook Then DripSend "refresh"
End Sub

Public Sub DripSheetChanged(ByVal sheet As Object, ByVal changed As Object)
    Dim task As Object
    If Not DripIsSheet(sheet, "Input") Then Exit Sub
    On Error Resume Next
    Set task = Application.Intersect(changed, sheet.Range("task"))
    On Error GoTo 0
    If Not task Is Nothing And sheet.Parent Is ActiveWorkbook Then DripSend "task_changed"
End Sub

Public Sub DripRelabel()
    On Error Resume Next
    ribbon.InvalidateControl "compute"
End Sub

Public Sub DripSend(ByVal control As String)
    ' Another workbook's ribbon could call this with an id of its own, and on a Mac the id is part of a command.
    If control Like "*[!a-z0-9_]*" Then Exit Sub
    If ActiveWorkbook Is Nothing Then
        #If Mac Then
        #Else
            If Not Application.ActiveProtectedViewWindow Is Nothing Then
                DripSay "This workbook is in Protected View. Press Enable Editing first."
                Exit Sub
            End If
        #End If
        Workbooks.Add
    End If
    pressedIn = ActiveWorkbook.Name
    Application.StatusBar = "xl-drip is working..."
    #If Mac Then
        SendOnMac control
    #Else
        DripDone SendOnWindows(control)
    #End If
End Sub

#If Mac Then
' xlwings' script starts Python and returns at once; Python calls DripDone when it has finished.
Private Sub SendOnMac(ByVal control As String)
    Dim python As String, parts As String
    On Error GoTo Failed
    python = GetConfig("INTERPRETER_MAC")
    If python = "" Then Err.Raise 1000, Description:="The settings name no Python."
    parts = "false;;;;;;|'" & Replace(python, "'", "'\''") & "' -I|" & _
        "import " & DRIP_SERVER & " as server; server.press_on_mac('" & control & "')|none|" & _
        Left(Application.Path, Len(Application.Path) - 4) & "|" & Environ("HOME") & "/" & PROJECT_NAME & ".log"
    AppleScriptTask "xlwings-" & XLWINGS_VERSION & ".applescript", "VbaHandler", parts
    Exit Sub
Failed:
    DripDone DripCannotStart(Err.Description)
End Sub
#Else
Private Function SendOnWindows(ByVal control As String) As String
    Dim drawing As Boolean, listening As Boolean, calculating As Long
    drawing = Application.ScreenUpdating
    listening = Application.EnableEvents
    calculating = Application.Calculation
    On Error GoTo Failed
    XLPy.SetAttr XLPy.Module("xlwings._xlwindows"), "BOOK_CALLER", ActiveWorkbook
    SendOnWindows = XLPy.CallUDF(DRIP_SERVER, "press", Array(control))
    Exit Function
Failed:
    ' Python puts these back itself, unless it was stopped.
    SendOnWindows = DripCannotStart(Err.Description)
    Application.ScreenUpdating = drawing
    Application.EnableEvents = listening
    Application.Calculation = calculating
    Application.DisplayAlerts = True
End Function
#End If

Public Function DripPressedIn() As String
    DripPressedIn = pressedIn
End Function

Public Sub DripDone(ByVal message As String)
    Application.StatusBar = False
    DripRelabel
    DripSay message
End Sub

Public Function DripCannotStart(ByVal reason As String) As String
    DripCannotStart = "xl-drip could not reach its Python. In a terminal, run ""xl-drip addin doctor"" " & _
        "and do what it says, or run install_addin.py again." & vbLf & vbLf & "(" & Right(reason, 400) & ")"
End Function
