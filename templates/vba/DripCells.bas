Option Explicit
Option Private Module

' What the cell functions share: hand the arguments to Python, and turn a failure into an error value.

Private Const FIRST_VALUE As Long = 8 ' after the name, the formula, and the name and cells of each input sheet
Private Const LONG_RANGE As Long = 10000
Private lastMessage As String

Public Function DripCall(ByVal functionName As String, ByVal designArguments As Long, ByVal values As Variant) As Variant
    Dim sent() As Variant, answer As Variant, book As Object, position As Long, omitted As Long
    On Error GoTo Failed
    ReDim sent(0 To FIRST_VALUE + UBound(values))
    sent(0) = functionName
    sent(1) = CallingFormula()
    For position = 0 To UBound(values)
        If IsObject(values(position)) Then
            sent(FIRST_VALUE + position) = RangeValues(values(position))
            If HoldsTheInputs(values(position)) Then Set book = values(position).Worksheet.Parent
            If values(position).CountLarge = 1 Then answer = values(position).Value2 Else answer = Empty
        ElseIf IsMissing(values(position)) Then
            sent(FIRST_VALUE + position) = values(position)
            If position < designArguments Then omitted = omitted + 1
            answer = Empty
        Else
            sent(FIRST_VALUE + position) = values(position)
            answer = values(position)
        End If
        If IsError(answer) Then
            Remember "Argument " & (position + 1) & " of " & functionName & " is itself an error. Mend that first."
            DripCall = answer
            Exit Function
        End If
    Next
    If designArguments > 0 And omitted = designArguments Then Set book = CallingBook()
    ' Excel cannot see that the function reads those sheets, so it is told to recalculate it always.
    Application.Volatile Not book Is Nothing
    AddSheet sent, 2, book, "Input"
    AddSheet sent, 4, book, "Tables"
    AddSheet sent, 6, book, "Emitters"
    #If Mac Then
        answer = Chr(1) & "Excel for Mac cannot run these cell functions. Use New Design and Compute on the Drip tab."
    #Else
        answer = XLPy.CallUDF(DRIP_SERVER, "call", CVar(sent))
    #End If
    If VarType(answer) = vbString Then
        If Left(answer, 1) = Chr(1) Then
            Remember Mid(answer, 2)
            answer = CVErr(xlErrValue)
        End If
    End If
    DripCall = answer
    Exit Function
Failed:
    Remember DripCannotStart(Err.Description)
    DripCall = CVErr(xlErrValue)
End Function

' Where one DRIP function is inside another, the first failure is the cause.
Private Sub Remember(ByVal message As String)
    If lastMessage = "" Then lastMessage = message
End Sub

' A cell's message is found by calculating it again, so it is never that of another cell or of older inputs.
Public Function DripMessageOf(ByVal cell As Object) As String
    lastMessage = ""
    On Error Resume Next
    If cell.HasArray Then Set cell = cell.CurrentArray
    cell.Calculate
    DripMessageOf = lastMessage
End Function

Private Function CallingFormula() As String
    If TypeName(Application.Caller) = "Range" Then CallingFormula = Application.Caller.Cells(1, 1).Formula
End Function

Private Function CallingBook() As Object
    If TypeName(Application.Caller) = "Range" Then
        Set CallingBook = Application.Caller.Worksheet.Parent
    Else
        Set CallingBook = ActiveWorkbook
    End If
End Function

Private Function HoldsTheInputs(ByVal area As Object) As Boolean
    If area.Columns.Count = 2 Then HoldsTheInputs = DripIsSheet(area.Worksheet, "Input")
End Function

Private Sub AddSheet(ByRef sent() As Variant, ByVal position As Long, ByVal book As Object, ByVal role As String)
    Dim sheet As Object
    sent(position) = ""
    sent(position + 1) = ""
    If book Is Nothing Then Exit Sub
    Set sheet = DripSheet(book, role)
    If sheet Is Nothing Then Exit Sub
    sent(position) = sheet.Name
    With sheet.UsedRange
        sent(position + 1) = RangeValues(sheet.Range("A1").Resize(.Row + .Rows.Count - 1, .Column + .Columns.Count - 1))
    End With
End Sub

Private Function RangeValues(ByVal area As Object) As Variant
    Dim found As Variant, down As Long, across As Long
    If area.Areas.Count > 1 Then
        RangeValues = "#REF! (several ranges in one argument)"
        Exit Function
    End If
    If area.Rows.Count > LONG_RANGE Then
        down = area.Worksheet.UsedRange.Row + area.Worksheet.UsedRange.Rows.Count - area.Row
        If down < 1 Then down = 1
        If down < area.Rows.Count Then Set area = area.Resize(down)
    End If
    found = area.Value2
    If Not IsArray(found) Then
        RangeValues = CellValue(area, found)
        Exit Function
    End If
    For down = 1 To UBound(found, 1)
        For across = 1 To UBound(found, 2)
            If VarType(found(down, across)) = vbDouble Or IsError(found(down, across)) Then
                found(down, across) = CellValue(area.Cells(down, across), found(down, across))
            End If
        Next
    Next
    RangeValues = found
End Function

' A number shown as a percentage goes with its format, and a date as a date: Python decides what they mean.
Private Function CellValue(ByVal cell As Object, ByVal stored As Variant) As Variant
    CellValue = stored
    If IsError(stored) Then
        CellValue = "#" & Mid(cell.Text, 2)
    ElseIf VarType(stored) = vbDouble Then
        If InStr(cell.NumberFormat, "%") > 0 Then
            CellValue = Chr(1) & Str(stored) & Chr(1) & cell.NumberFormat
        ElseIf VarType(cell.Value) = vbDate Then
            CellValue = cell.Value
        End If
    End If
End Function
