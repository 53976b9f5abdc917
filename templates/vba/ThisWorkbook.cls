Option Explicit

Private WithEvents excelApp As Application

Private Sub Workbook_Open()
    #If Mac Then
    #Else
        ' Excel takes help for functions only from a visible workbook, and they work without it.
        On Error Resume Next
        Application.ScreenUpdating = False
        Me.IsAddin = False
        DripRegisterHelp
        Me.IsAddin = True
        Me.Saved = True
        Application.ScreenUpdating = True
    #End If
    Set excelApp = Application
    DripListen
End Sub

Private Sub excelApp_AfterCalculate()
    DripForget
End Sub

Private Sub excelApp_WorkbookActivate(ByVal Wb As Workbook)
    DripRelabel
End Sub

Private Sub excelApp_WorkbookOpen(ByVal Wb As Workbook)
    If Wb Is ActiveWorkbook Then DripSheetOpened Wb.ActiveSheet
End Sub

Private Sub excelApp_SheetActivate(ByVal Sh As Object)
    DripSheetOpened Sh
End Sub

Private Sub excelApp_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    DripSheetChanged Sh, Target
End Sub
